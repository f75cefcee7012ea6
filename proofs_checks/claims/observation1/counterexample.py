"""The counterexample to Observation 1, in exact fractions."""

from bothworlds.reference import Number, Problem
from proofs_checks.checking.statements import Sides, require, statement
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import phases, unit


def late_request(k: int, worth: int = 2) -> Problem:
    """No fixed price can save a unit for the end, so no price notices a cut."""
    return phases((4 * k, unit(1)), (3 * k, ()), (k, unit(worth)), budget=(4 * k,))


@statement("the optima on the two sides of a cut add up to (1 − λ) OPT")
def split_optimum(instance: Problem, delta: Number) -> Sides:
    """left: (1 - lambda) OPT. right: the least sum of the optima on the two sides of a cut."""
    require((delta * instance.horizon) % 1 == 0, "δT is a whole number")
    loss = definitions.stationarity(instance, delta)
    split = definitions.worst_split(instance, delta, definitions.optimum)
    return {"left": (1 - loss) * definitions.optimum(instance), "right": split, "lambda": loss}


CERTIFIED = {"printed": split_optimum}
HARD = (Case(late_request(3), (1,)),)
