"""Put sketches to a statement: count the work, remember the answers, and confirm a violation."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from bothworlds.reference import Number
from proofs_checks.evidence.search.sketches import Sketch
from proofs_checks.evidence.search.space import Space

_ROUNDING = 1e-9
SETTLED = 1000  # from about this horizon on, what a policy does at its start counts for little
LINEAR = 4**0.9  # the least gain over a fourfold horizon that counts as growth like T
_RECALL = 0.1  # the work of a repeated question, so that a search of a tiny space ends


class Sides(NamedTuple):
    """The statement is that got ≥ promised."""

    got: Number
    promised: Number

    @property
    def shortfall(self) -> float:
        return float(self.promised - self.got)


# It gives None where the hypothesis does not hold.
Judge = Callable[[Sketch], Sides | None]


class Spent(Exception):
    """The work is used up."""


@dataclass
class Probe:
    """A call is one unit of work, and so are `periods_per_unit` of its periods."""

    judge: Judge
    space: Space
    work: float
    periods_per_unit: int
    advance: Callable[[float], None] = lambda work: None
    spent: float = 0
    lasting: bool = False  # whether a short witness counts only if its shortfall grows like T
    answers: dict[Sketch, Sides | None] = field(default_factory=dict)
    unconfirmed: int = 0  # violations that a second call did not repeat

    def cost(self, horizon: int) -> float:
        return 1 + horizon / self.periods_per_unit

    def affords(self, horizon: int) -> bool:
        return self.spent + self.cost(horizon) <= self.work

    def __call__(self, sketch: Sketch) -> Sides | None:
        if not (self.space.shortest <= sketch.horizon <= self.space.longest and sketch.actions):
            return None
        known = sketch in self.answers
        cost = _RECALL if known else self.cost(sketch.horizon)
        if self.answers and self.spent + cost > self.work:
            raise Spent
        self.spent += cost
        self.advance(cost)
        if not known:
            sides = self.judge(sketch)
            if self.violates(sides) and not self.violates(sides := self.judge(sketch)):
                self.unconfirmed += 1
            self.answers[sketch] = sides
        return self.answers[sketch]

    def refutes(self, sketch: Sketch) -> bool:
        if not self.violates(self(sketch)):
            return False
        return not self.lasting or sketch.horizon >= SETTLED or self.lasts(sketch)

    def lasts(self, sketch: Sketch) -> bool:
        horizon, grain = max(sketch.horizon, SETTLED), self.space.grain
        if not (near := self(sketch.at(horizon, grain))) or not self.violates(near):
            return False
        far = self(sketch.at(4 * horizon, grain))
        return far is not None and far.shortfall >= LINEAR * near.shortfall

    def violates(self, sides: Sides | None) -> bool:
        """Floats must differ by more than their rounding."""
        if sides is None or sides.got >= sides.promised:
            return False
        least = _ROUNDING * float(self.space.top_reward)
        rounded = isinstance(sides.got, float) or isinstance(sides.promised, float)
        return not (rounded and math.isclose(*sides, rel_tol=_ROUNDING, abs_tol=least))
