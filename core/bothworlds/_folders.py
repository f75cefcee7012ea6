"""Where generated files go, since installed code never writes into its own folder."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """The folder for compiled code and cached results. It is safe to delete."""
    return Path(os.environ.get("BOTHWORLDS_CACHE") or platformdirs.user_cache_dir("bothworlds"))
