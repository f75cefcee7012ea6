"""Conjectures to measure the search on. Each is a statement on the public library, and a space."""

from collections.abc import Callable
from typing import Any, NamedTuple

from proofs_checks import Space

Sides = tuple[float, float]


class Conjecture(NamedTuple):
    statement: Callable[..., Sides]
    space: Space


def conjecture(**space: Any) -> Callable[[Callable[..., Sides]], Conjecture]:
    return lambda statement: Conjecture(statement, Space(**space))
