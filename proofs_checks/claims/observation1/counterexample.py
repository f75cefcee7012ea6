"""The counterexample to Observation 1, in exact fractions."""

from bothworlds.reference import Number, Problem
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import Sides, sequence


def late_two(k: int) -> Problem:
    """No fixed price can save a unit for the end, so no price notices a cut."""
    return sequence([1] * 4 * k + [0] * 3 * k + [2] * k, 4 * k)


def split_optimum(instance: Problem, delta: Number) -> Sides:
    """left: (1 - lambda) OPT. right: the least sum of the optima on the two sides of a cut."""
    loss = definitions.stationarity(instance, delta)
    split = definitions.worst_split(instance, delta, definitions.optimum)
    return {"left": (1 - loss) * definitions.optimum(instance), "right": split, "lambda": loss}


CERTIFIED = {"printed": split_optimum}
HARD = (Case(late_two(3), (1,)),)
