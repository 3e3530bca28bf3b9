"""Safe writing: output folders, CSV files, array archives and the cache."""
