"""The counterexample to Observation 1, in exact fractions."""

from bothworlds.reference import Number, Problem
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import Layout, unit
from proofs_checks.statements import Sides, require, statement


def late_request(k: Number, worth: int = 2) -> Layout:
    """No fixed price can save a unit for the end, so no price notices a cut."""
    return Layout([(4 * k, unit(1)), (3 * k, ()), (k, unit(worth))], (4 * k,))


@statement("the optima on the two sides of a cut add up to (1 − λ) OPT")
def split_optimum(instance: Problem, delta: Number) -> Sides:
    """left: (1 - lambda) OPT. right: the least sum of the optima on the two sides of a cut."""
    require((delta * instance.horizon) % 1 == 0, "δT is a whole number")
    loss = definitions.stationarity(instance, delta)
    split = definitions.worst_split(instance, delta, definitions.optimum)
    return {"left": (1 - loss) * definitions.optimum(instance), "right": split, "lambda": loss}


CERTIFIED = {"printed": split_optimum}
HARD = (Case(late_request(3).problem, (1,)),)
