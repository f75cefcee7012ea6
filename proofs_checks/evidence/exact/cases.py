"""An exact instance to try a statement on, and its way into the library and back."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby

import bothworlds as bw
from bothworlds import reference
from bothworlds.reference import Menu, Number, Problem, Vector
from proofs_checks.evidence.exact import definitions


@dataclass(frozen=True)
class Case:
    """An instance, and values for whatever else a statement may mention."""

    problem: Problem
    prices: Vector
    step: Fraction = Fraction(1, 8)
    delta: Number = Fraction(1, 2)

    @cached_property
    def optimum(self) -> Number:
        if self.problem.horizon <= 12:
            return definitions.optimum(self.problem)
        found = bw.offline_optimum(instance_of(self.problem))
        if not found.exact:
            raise bw.SolverError("the optimum was only bounded")
        return as_fraction(found.lower)

    @property
    def benchmark(self) -> Number:
        """max(OPT / α*, PRD)."""
        competitive = Fraction(self.optimum) / definitions.alpha_star(self.problem)
        return max(competitive, reference.greedy(self.problem, self.prices).reward)

    def __str__(self) -> str:
        def vector(values: Vector) -> str:
            return ", ".join(map(str, values))

        def offers(menu: Menu) -> str:
            return " | ".join(f"{a.reward} for {vector(a.use)}" for a in menu) or "idle"

        runs = (f"{len([*run])} × [{offers(menu)}]" for menu, run in groupby(self.problem.requests))
        budget = vector(self.problem.budget)
        prices = vector(self.prices)
        return f"{', '.join(runs)}; budget {budget}; prices {prices}"


def as_fraction(value: float) -> Fraction:
    """The simple fraction that a float from the library stands for."""
    return Fraction(value).limit_denominator(10**6)


def instance_of(problem: Problem) -> "bw.Instance":  # quoted, so that a replay needs no NumPy
    kinds = {menu: index for index, menu in enumerate(dict.fromkeys(problem.requests))}
    menus = [[(float(a.reward), floats(a.use)) for a in menu] for menu in kinds]
    arrivals = [kinds[menu] if menu else -1 for menu in problem.requests]
    return bw.Instance.from_menus(menus, floats(problem.budget), arrivals=arrivals)


def floats(vector: Vector) -> list[float]:
    return [float(value) for value in vector]
