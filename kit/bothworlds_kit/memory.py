"""Spend less time on managing memory, in processes of our own. A user's process is left alone.

Our libraries hold some 250,000 objects that never die. Python would go through them again and
again: while they load, once a second in a worker, and several times at exit.
"""

import atexit
import gc
import sys
from functools import cache, lru_cache

_YOUNG_OBJECTS = 20_000  # between two collections
_LARGEST_REUSED = 31 * 2**20  # glibc's own limit is 32 MB


@cache
def economise() -> None:
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)
    # Once it has freed such a block, glibc reuses smaller ones, and asks the system for none anew.
    bytes(_LARGEST_REUSED)


def finalise_at_exit() -> None:
    """For when a user's code runs here. A file that it leaves open must still be written."""
    atexit.unregister(gc.freeze)


def set_libraries_aside() -> None:
    """Between a worker's tasks, when little else is alive."""
    _set_aside(len(sys.modules))


@lru_cache(maxsize=1)
def _set_aside(modules_loaded: int) -> None:
    gc.collect()
    gc.freeze()
