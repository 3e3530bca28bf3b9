"""Splits, baselines and measures that hold the models to account."""
