"""The counterexample to the remark before Proposition 2, in exact fractions."""

from fractions import Fraction

from bothworlds.reference import Vector
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.definitions import Law
from proofs_checks.statements import Sides, require, statement, steady


@statement("λ > 0 with a probability that tends to 0", steady)
def uneven_halves(law: Law, horizon: int, budget: Vector) -> Sides:
    """left: the probability that one half holds more top rewards than its budget, and the other
    half fewer. At that reward as the price, the cut then costs something. right: 1 / T^2."""
    reward, chance = max(definitions.unit_law(law, budget).items())
    require(reward > 0, "some request is worth something")
    require(horizon % 2 == budget[0] % 2 == 0, "the horizon and the budget can be halved")
    require(chance * horizon == budget[0], "it can last: top rewards fill the budget on average")
    ways, total = definitions.binomial(horizon // 2, chance)
    units = budget[0] // 2
    uneven = Fraction(2 * sum(ways[units + 1 :]) * sum(ways[:units]), total**2)
    return {"left": definitions.rounded(uneven), "right": Fraction(1, horizon**2)}


CERTIFIED = {"remark": uneven_halves}
