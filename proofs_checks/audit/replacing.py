"""Put a wrong function in place of a right one while the program runs, and take it out again."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from typing import Any

from bothworlds_kit.environment import PACKAGES
from proofs_checks.evidence.exact import cases, definitions

Function = Callable[..., Any]
# For each function, what runs in its place. That is given the right one, and then the arguments.
Replacements = dict[Function, Function]

_MEMORIES = definitions.optimum, cases.solved


@contextmanager
def replaced(replacements: Replacements) -> Iterator[None]:
    """Every caller in our packages meets the replacement, however it imported the function."""
    stand_ins = [(right, _stand_in(right, wrong)) for right, wrong in replacements.items()]
    try:
        _rebind({id(right): stand_in for right, stand_in in stand_ins})
        yield
    finally:
        _rebind({id(stand_in): right for right, stand_in in stand_ins})


def _stand_in(right: Function, wrong: Function) -> Function:
    return wraps(right)(lambda *given, **named: wrong(right, *given, **named))


def _rebind(successors: Mapping[int, Function]) -> None:
    modules = [m for name, m in [*sys.modules.items()] if name.partition(".")[0] in PACKAGES]
    classes = [value for m in modules for value in vars(m).values() if isinstance(value, type)]
    for owner in (*modules, *classes):
        for name, value in [*vars(owner).items()]:
            if id(value) in successors:
                setattr(owner, name, successors[id(value)])
    for memory in _MEMORIES:
        memory.cache_clear()
