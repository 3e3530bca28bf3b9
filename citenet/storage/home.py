"""Where downloads and caches live."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_home() -> Path:
    """Return ``CITENET_HOME`` if it is set, else the platform's cache folder for citenet."""
    return Path(os.environ.get("CITENET_HOME") or user_cache_path("citenet")).expanduser()
