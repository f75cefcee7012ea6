"""Assumptions 1 and 2 of the paper, as exact computations."""

import math
from fractions import Fraction

from bothworlds import reference
from bothworlds.reference import Action, Number, Problem, Vector, dot, max_norm, minus
from proofs_checks.evidence.exact import definitions
from proofs_checks.statements import Sides, require

RADIUS = Fraction(1, 8)  # Assumption 2's ζ


def epsilon(horizon: int) -> Fraction:
    """A rational stand-in for 1 / ln T. The counterexamples work for any ε that vanishes."""
    return Fraction(1, math.ceil(math.log2(horizon)))


def is_perfect(problem: Problem, prices: Vector) -> bool:
    """Whether Greedy at these prices is within Proposition 1's constant of OPT."""
    if len(prices) == 2:  # too many states for OPT, and the dual function is no lower
        top = min(definitions.dual(problem, rival) for rival in definitions.all_prices(problem))
    else:
        top = definitions.optimum(problem)
    loss = top - definitions.greedy_reward(problem, prices)
    return bool(loss <= definitions.perfect_dual_constant(problem))


def prediction_error(problem: Problem, prediction: Vector) -> Number | None:
    """Assumption 1: the distance to the nearest perfect dual, or None if none is known.

    With several resources only the prediction itself is tried.
    """
    if is_perfect(problem, prediction):
        return 0
    if len(prediction) > 1:
        return None
    # Prices alternate: a tie, then the open interval above it, whose ends are its nearest points.
    prices = definitions.all_prices(problem)
    ends = [
        prices[end][0]
        for index, candidate in enumerate(prices)
        if is_perfect(problem, candidate)
        for end in ((index - 1, index + 1) if index % 2 else (index,))
        if end < len(prices)
    ]
    return min((abs(end - prediction[0]) for end in ends), default=None)


def depletion_spread(problem: Problem, prediction: Vector, radius: Number) -> int:
    """Assumption 2: how far apart any resource's depletion times can be, over all sequences of
    prices within `radius` of the prediction.

    An action counts as possible unless another beats it throughout that ball, so the result
    errs on the high side, which is the safe one for showing that the assumption holds.
    """
    resources = range(len(problem.budget))
    if all(reference.fits(action, problem.rate) for action in problem.actions):
        return 0  # nothing can run out before the last period
    smallest = [min((a.use[j] for a in problem.actions if a.use[j]), default=0) for j in resources]
    times: list[set[int]] = [set() for _ in resources]
    nothing = reference.decline(len(resources))
    beaten_by = {
        menu: {
            a: [b for b in (nothing, *menu) if _always_beats(b, a, prediction, radius)]
            for a in (nothing, *menu)
        }
        for menu in set(problem.requests)
    }
    reachable = {problem.budget}
    for period, menu in enumerate(problem.requests, 1):
        moves = {
            (left, minus(left, action.use))
            for action, rivals in beaten_by[menu].items()
            for left in reachable
            if reference.fits(action, left) and not any(reference.fits(b, left) for b in rivals)
        }
        reachable = {after for _, after in moves}
        if len(reachable) > definitions.STATE_LIMIT:
            raise ValueError(
                f"the instance has over {definitions.STATE_LIMIT} states, too many to replay"
            )
        for j in resources:
            if any(after[j] < smallest[j] <= before[j] for before, after in moves):
                times[j].add(period)
    for j in resources:
        if not times[j] or any(left[j] >= smallest[j] for left in reachable):
            times[j].add(problem.horizon)
    return max(max(found) - min(found) for found in times)


def verified(problem: Problem, prediction: Vector, radius: Number, epsilon: Number) -> Sides:
    """Require both assumptions, in forms that leave no doubt at a finite T."""
    horizon = problem.horizon
    require(horizon > 2 and 0 < epsilon <= 1 / math.log(horizon), "ε is above 0 and at most 1/ln T")
    require(radius >= RADIUS, f"Assumption 2's radius is at least {RADIUS}")
    error = prediction_error(problem, prediction)
    require(
        error is not None and error <= epsilon / horizon,
        "Assumption 1: the prediction is within ε/T of a perfect dual",
    )
    spread = depletion_spread(problem, prediction, radius)
    require(spread <= 1, "Assumption 2: depletion times differ by at most one period")
    return {"prediction_error": error, "depletion_spread": spread}


def _always_beats(winner: Action, loser: Action, centre: Vector, radius: Number) -> bool:
    extra = minus(winner.use, loser.use)
    lead = winner.reward - loser.reward - dot(centre, extra)
    return bool(lead > radius * max_norm(extra))
