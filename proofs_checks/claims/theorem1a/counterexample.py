"""The counterexample to Theorem 1, part 1, in exact fractions."""

import math

from bothworlds import reference
from bothworlds.reference import Number, Vector
from proofs_checks.claims.prop7.counterexample import least_regret
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.definitions import Law, Sides


def block_release(law: Law, horizon: int, budget: Vector, prediction: Vector) -> Sides:
    """left: the expected PRD. right: the most that can be expected, even with hindsight, when
    half the budget is held back for half the time. One unit a request."""
    definitions.require_units(law, budget)
    prd: Number = 0
    held: Number = 0
    for problem, chance in definitions.paths(law, horizon, budget):
        offers = [menu[0].reward if menu else 0 for menu in problem.requests]
        early = sorted(offers[: horizon // 2], reverse=True)[: math.floor(budget[0] / 2)]
        held += chance * sum(
            sorted(early + offers[horizon // 2 :], reverse=True)[: math.floor(budget[0])]
        )
        prd += chance * reference.greedy(problem, prediction).reward
    return {"left": prd, "right": held}


CERTIFIED = {"printed": least_regret, "blocks": block_release}
