"""Notice source files that change while we run. The package imports this before all else."""

import time
from collections.abc import Iterable
from pathlib import Path

_STARTED = time.time()


def edited_since_start(paths: Iterable[Path]) -> bool:
    """If so, this process may be running either text, and must not cache what comes of it."""
    try:
        stamps = [path.stat() for path in paths]
    except OSError:
        return True
    now = time.time()
    return any(_STARTED <= when <= now for s in stamps for when in (s.st_mtime, s.st_ctime))
