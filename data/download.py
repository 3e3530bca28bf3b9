"""Download HEP-Th into citenet's cache, as `citenet download` does. citenet must be installed."""

import sys

from citenet.cli import main

if __name__ == "__main__":
    sys.argv.insert(1, "download")
    main()
