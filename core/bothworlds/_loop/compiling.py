"""Compile the loop with numba, and keep the machine code in our own cache.

numba's cache runs damaged files unchecked (numba 10434), falls back to the package's folder, and
misses an edit to a function that is called from another file.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize

from bothworlds._cache import Entry, digest

Function = TypeVar("Function", bound=Callable[..., object])

_VERSION = digest(
    [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))],
    [library.__version__ for library in (numba, llvmlite, np)],
    sys.version,
)


class _MachineCode(caching.NullCache):  # type: ignore[misc]
    def __init__(self, name: str) -> None:
        self.name = name

    def _entry(self, signature: object, codegen: Any) -> Entry:
        key = digest(str(signature), codegen.magic_tuple())
        return Entry("numba", _VERSION, f"{self.name}-{key}")

    def load_overload(self, signature: object, context: Any) -> Any:
        context.refresh()
        found = self._entry(signature, context.codegen()).load()
        return compiler.CompileResult._rebuild(context, *found[0]) if found else None

    def save_overload(self, signature: object, result: Any) -> None:
        self._entry(signature, result.codegen).store(result._reduce(), serialize.dumps)


def compiled(function: Function) -> Function:
    """Compile without reference counting, since nothing in the loop allocates."""
    jitted = numba.njit(nogil=True, error_model="numpy", forceinline=True, _nrt=False)(function)
    jitted._cache = _MachineCode(function.__name__)
    return cast(Function, jitted)
