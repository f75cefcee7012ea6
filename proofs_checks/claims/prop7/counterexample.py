"""The counterexample to Proposition 7, in exact fractions."""

import math
from itertools import pairwise

from bothworlds.reference import Number, Vector
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.definitions import Law, Sides
from proofs_checks.evidence.optimal import bounds


def least_regret(law: Law, horizon: int, budget: Vector) -> Sides:
    """left: the expected OPT. right: the expected reward of the best online policy."""
    definitions.require_units(law, budget)
    optimum: Number = 0
    for low, high in pairwise(sorted({0} | {menu[0].reward for menu, _ in law if menu})):
        p = sum(chance for menu, chance in law if menu and menu[0].reward >= high)
        for n in range(horizon + 1):
            chance = math.comb(horizon, n) * p**n * (1 - p) ** (horizon - n)
            optimum += chance * (high - low) * min(n, math.floor(budget[0]))
    online = bounds.best_online_reward(law, horizon, budget)
    return {"left": optimum, "right": online, "regret": optimum - online}


CERTIFIED = {"printed": least_regret}
