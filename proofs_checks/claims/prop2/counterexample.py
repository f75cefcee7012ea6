"""The counterexample to the remark before Proposition 2, in exact fractions."""

from fractions import Fraction

from bothworlds.reference import Number, Vector
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.definitions import Law, Sides


def exact_stationarity(law: Law, horizon: int, budget: Vector, delta: Number) -> Sides:
    """left: the probability that lambda is positive. right: 1 / T^2."""
    paths = definitions.paths(law, horizon, budget)
    failing = sum(chance for path, chance in paths if definitions.stationarity(path, delta) > 0)
    return {"left": failing, "right": Fraction(1, horizon**2)}


CERTIFIED = {"remark": exact_stationarity}
