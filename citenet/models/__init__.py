"""The numeric models. They see arrays, never files or names."""
