"""The counterexample to Proposition 7, in exact fractions."""

import math
from bisect import bisect_left
from fractions import Fraction

from bothworlds.reference import Action, Menu, Number, Vector
from proofs_checks.checking.statements import Sides, power, require, statement
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.assumptions import RADIUS
from proofs_checks.evidence.exact.definitions import HALF, Law, unit
from proofs_checks.evidence.optimal import bounds


def uninformative(horizon: int, middle: Number | None = None) -> Law:
    """Rewards 0, 1 and 2, with just enough ones that the best price is almost surely 1."""
    middle = middle or Fraction(math.ceil(2 * math.sqrt(horizon * math.log(horizon))), horizon)
    return [(unit(0), (1 - middle) / 2), (unit(1), middle), (unit(2), (1 - middle) / 2)]


def top_ups(horizon: int, width: int, error: Number) -> Law:
    """A coin sets an order's size to 1, or up to 3, at 2 a unit. Each order can be topped up by as
    much as `width` / T, at just under 1 a unit."""

    def topped_up(size: int) -> Menu:
        extras = (Fraction(i, horizon) for i in range(width + 1))
        return tuple(Action(2 * size + q - error * q**2, (size + q,)) for q in extras)

    return [(topped_up(1), HALF), (topped_up(3) + topped_up(1), HALF)]


def _at_least(count: int, trials: int, chance: Number) -> Fraction:
    ways, total = definitions.binomial(trials, chance)
    return Fraction(sum(ways[count:]), total)


@statement("regret of order max{T^(1/2 − a), 1}, which is 1 at a = 2", power)
def every_algorithm(law: Law, horizon: int, budget: Vector, prediction: Vector) -> Sides:
    """left: the expected OPT. right: the expected reward of the best online policy. One unit a
    request, and the prediction is the best price on all but a share 2 / T^2 of the paths."""
    chances = definitions.unit_law(law, budget)
    require(budget[0] % 1 == 0 and budget[0] <= horizon, "the budget is a whole number up to T")
    optimum, online = bounds.unit_rewards(chances, horizon, budget[0])

    def share(lowest: Number) -> Number:
        return sum(chance for reward, chance in chances.items() if reward >= lowest)

    above = share(prediction[0]) - chances.get(prediction[0], 0)
    too_low = _at_least(budget[0] + 1, horizon, above)
    too_high = 1 - _at_least(budget[0], horizon, share(prediction[0]))
    require(too_low + too_high <= Fraction(2, horizon**2), "the prediction has accuracy a = 2")

    def may_have_run_out(periods: int) -> bool:
        keenest = share(prediction[0] - RADIUS)
        return _at_least(budget[0], periods, keenest) > Fraction(1, horizon**2)

    spread = horizon - bisect_left(range(horizon), True, key=may_have_run_out)
    require(
        spread**2 <= 16 * horizon * math.log(horizon),
        "Assumption 2: except with probability 1/T², nothing runs out before T − 4√(T ln T)",
    )
    require(
        chances.get(prediction[0], 0) ** 2 * horizon <= 9 * math.log(horizon),
        "the regret can go on growing: at most a share 3√(ln T / T) is worth the prediction",
    )
    return {
        "left": definitions.rounded(optimum),
        "right": definitions.rounded(online),
        "regret": definitions.rounded(optimum - online),
        "depletion_spread": spread,
    }


CERTIFIED = {"printed": every_algorithm}
