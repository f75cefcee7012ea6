"""Compile with numba, and keep the machine code in numba's own cache.

That cache misses an edit to a function that is called from another file, so each version of the
source has a folder of its own.
"""

import gc
import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from bothworlds.files import cache_folder, source_hash
from bothworlds.interrupts import postponed

Function = TypeVar("Function", bound=Callable[..., object])

_FOLDER = cache_folder() / "numba" / source_hash(Path(__file__).parents[1])
_OPTIONS = {"error_model": "numpy", "forceinline": True, "no_cfunc_wrapper": True}
with suppress(OSError):
    _FOLDER.mkdir(parents=True, exist_ok=True)


def compiled(function: Function, *, counting: bool = False) -> Function:
    """Compile, as a rule without reference `counting`: nothing in the loop allocates, and counting
    makes it several times slower.

    One that Python calls must not return a named tuple. numba builds that by calling Python
    without looking for an exception, so Ctrl-C would end in a segmentation fault.
    """
    cache = os.access(_FOLDER, os.W_OK)  # or else numba would write into our package
    jit = numba.njit(nogil=True, cache=cache, _nrt=counting, **_OPTIONS)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_FOLDER)
    try:
        return cast(Function, jit(function))
    finally:
        numba.config.CACHE_DIR = usual  # for a user's own functions


def inlined(function: Function) -> Function:
    """Compile as a part of its callers. Python must not call it: it gets no entry, since unpacking
    our tables takes more code than most of these functions have."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function))


class _Uninterrupted(event.Listener):  # type: ignore[misc]
    """Ctrl-C waits until one of our functions is compiled, or it could leave numba broken. So
    does the garbage collector, which would walk numba's many objects again and again."""

    def __init__(self) -> None:
        self.blocks: list[ExitStack] = []

    def on_start(self, compilation: Any) -> None:
        self.blocks.append(ExitStack())
        if str(compilation.data["dispatcher"].py_func.__module__).startswith("bothworlds."):
            self.blocks[-1].enter_context(postponed())
            if gc.isenabled():
                gc.disable()
                self.blocks[-1].callback(gc.enable)

    def on_end(self, compilation: Any) -> None:
        self.blocks.pop().close()


event.register("numba:compile", _Uninterrupted())
