"""Pages, typeset tables and network files, made from finished tables."""
