"""The counterexample to Theorem 1, part 1, in exact fractions."""

from fractions import Fraction
from itertools import product

from bothworlds.reference import Vector
from proofs_checks.checking.statements import Sides, power, require, statement
from proofs_checks.claims.prop7.counterexample import every_algorithm
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.assumptions import RADIUS
from proofs_checks.evidence.exact.definitions import Law


@statement("regret of order max{T^(1/2 − a), 1}, which is 1 at a ≥ 1/2", power)
def held_back(law: Law, horizon: int, budget: Vector, prediction: Vector) -> Sides:
    """left: the expected PRD, which is OPT on every path. right: the most that can be expected,
    even with hindsight, when half the budget is held back for half the time."""
    chances = definitions.unit_law(law, budget)
    reward = max(chances)
    require(
        chances.keys() <= {0, reward} and RADIUS < prediction[0] < reward - RADIUS,
        "Assumptions 1 and 2: all prices near the prediction earn OPT, by the same actions",
    )
    require(horizon % 2 == budget[0] % 2 == 0, "the horizon and the budget can be halved")
    require(chances[reward] * horizon == budget[0], "it can last: demand is the budget on average")
    if horizon > 1024:
        raise ValueError("this statement is replayed up to T = 1024")
    ways, total = definitions.binomial(horizon // 2, chances[reward])

    def expected(released: int) -> Fraction:
        halves = product(enumerate(ways), repeat=2)
        sold = sum(p * q * min(min(m, released) + n, budget[0]) for (m, p), (n, q) in halves)
        return definitions.rounded(reward * Fraction(sold, total**2))

    return {"left": expected(budget[0]), "right": expected(budget[0] // 2)}


CERTIFIED = {"printed": every_algorithm, "blocks": held_back}
