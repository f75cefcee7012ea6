"""The counterexamples to Proposition 2 on general laws, and to a remark, in exact fractions."""

from fractions import Fraction

from bothworlds.reference import Number, Vector
from proofs_checks.checking.statements import Sides, require, statement, steady
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.definitions import HALF, Law, unit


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


def tiny_and_rare(horizon: int, tiny: Number | None = None) -> Law:
    """Requests that use up the budget for next to nothing, and about one that is worth 1."""
    rare = Fraction(1, horizon)
    return [(unit(tiny or rare), 1 - rare), (unit(1), rare)]


@statement("λ > 1/2 with a probability of order 1/T²", steady)
def rare_reward(law: Law, horizon: int, budget: Vector) -> Sides:
    """left: the probability that top rewards come in the second quarter, and not in the first or
    third. At price 0, a cut in the middle then costs more than half. right: 1 / T^2."""
    chances = definitions.unit_law(law, budget)
    require(len(chances) == 2 and 0 not in chances, "there are two rewards, and no idle period")
    require(horizon % 4 == 0 and budget[0] == horizon // 2, "4 divides T, and ρ = 1/2")
    (low, usual), (top, _) = chances.items()
    require(low * budget[0] < HALF * (top + low * (budget[0] - 1)), "one top reward is over half")
    none = usual ** (horizon // 4)
    return {"left": definitions.rounded(none**2 * (1 - none)), "right": Fraction(1, horizon**2)}


CERTIFIED = {"remark": uneven_halves, "general": rare_reward}
