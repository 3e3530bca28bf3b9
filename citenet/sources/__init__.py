"""Readers that turn files into records, one module per format."""
