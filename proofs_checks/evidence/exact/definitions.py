"""The paper's definitions in exact fractions: OPT, the dual function, α* and λ.

Like the reference, this shares no code with the engine, and needs only the standard library.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, product

from bothworlds import reference
from bothworlds.reference import Action, Menu, Number, Path, Problem, Vector, greedy

Law = Sequence[tuple[Menu, Number]]  # a distribution: each request with its probability
# "left" and "right" of a claim that reads left <= right, and numbers for its hypotheses.
Sides = dict[str, Number]

HALF = Fraction(1, 2)
STATE_LIMIT = 20_000


def unit(reward: Number) -> Menu:
    """Accept for this reward and one unit of the only resource, or decline. 0 is idle."""
    return (Action(reward, (1,)),) if reward else ()


def sequence(rewards: Sequence[Number], budget: Number) -> Problem:
    return Problem(tuple(map(unit, rewards)), (budget,))


@lru_cache(maxsize=32)
def optimum(problem: Problem) -> Number:
    """OPT, from the best reward for every amount that can remain."""
    carefree = greedy(problem, (0,) * len(problem.budget)).reward
    if carefree == sum(max([0, *(a.reward for a in menu)]) for menu in problem.requests):
        return carefree  # every request got its best action
    best: dict[Vector, Number] = {problem.budget: 0}
    for menu in problem.requests:
        for (remaining, earned), action in product(list(best.items()), menu):
            if reference.fits(action, remaining):
                after = reference.minus(remaining, action.use)
                best[after] = max(best.get(after, 0), earned + action.reward)
        if len(best) > STATE_LIMIT:
            raise ValueError(f"the instance has over {STATE_LIMIT} states, too many to replay")
    return max(best.values())


def dual(problem: Problem, prices: Vector) -> Number:
    margins = (
        max([0, *(reference.merit(a, prices)[0] for a in menu)]) for menu in problem.requests
    )
    return sum(margins) + reference.dot(prices, problem.budget)


def alpha_star(problem: Problem) -> Number:
    ratios = [
        Fraction(u) / r
        for a in problem.actions
        for u, r in zip(a.use, problem.rate, strict=True)
        if u
    ]
    return max([Fraction(1), *ratios])


def benchmarks(problem: Problem, prediction: Vector) -> Sides:
    """What an algorithm is held to on adversarial requests: the better of these two."""
    return {
        "optimum_over_alpha": Fraction(optimum(problem)) / alpha_star(problem),
        "prd": greedy(problem, prediction).reward,
    }


def gradients(problem: Problem, path: Path) -> list[Vector]:
    """φ of each period."""
    rate = problem.rate
    return [reference.minus(rate, period.action.use) for period in path]


def pairs(problem: Problem, menu: Menu) -> Iterator[tuple[Action, Action]]:
    """The pairs of actions, declining included, whose order can depend on the prices."""
    return (
        (a, b)
        for a, b in combinations((reference.decline(len(problem.budget)), *menu), 2)
        if a.use != b.use
    )


def all_prices(problem: Problem) -> list[Vector]:
    """With one resource: every price at which two actions tie, and one from each interval."""
    if len(problem.budget) != 1:
        raise ValueError("every price can be listed for one resource only")
    ties = {
        Fraction(a.reward - b.reward) / (a.use[0] - b.use[0])
        for menu in set(problem.requests)
        for a, b in pairs(problem, menu)
    }
    points = sorted({Fraction(0)} | {tie for tie in ties if tie > 0})
    between = [(a + b) / 2 for a, b in zip(points, [*points[1:], points[-1] + 2], strict=True)]
    return [(price,) for price in sorted(points + between)]


def best_fixed_reward(problem: Problem) -> Number:
    return max(greedy(problem, prices).reward for prices in all_prices(problem))


def worst_split(problem: Problem, delta: Number, value: Callable[[Problem], Number]) -> Number:
    """The least sum of `value` over the two sides of a cut after k delta T periods."""
    horizon = problem.horizon
    step = max(Fraction(delta), Fraction(1, horizon))
    cuts = {math.floor(k * step * horizon) for k in range(1, math.floor(1 / step) + 1)}
    return min(
        sum(value(problem.window(a, b)) for a, b in ((0, cut), (cut, horizon)) if a < b)
        for cut in cuts
    )


def stationarity(problem: Problem, delta: Number) -> Number:
    """The least lambda of Definition 1."""

    def loss(prices: Vector) -> Number:
        whole = greedy(problem, prices).reward
        split = worst_split(problem, delta, lambda part: greedy(part, prices).reward)
        return 1 - Fraction(split) / whole if whole else 0

    return max([0, *map(loss, all_prices(problem))])


def perfect_dual_constant(problem: Problem) -> Number:
    """The gap that Proposition 1 allows: (g-bar / g-lower + 1)(m + 1) r-bar."""
    norms = [max(action.use) for action in problem.actions if any(action.use)] or [1]
    return (Fraction(max(norms)) / min(norms) + 1) * (len(problem.budget) + 1) * problem.top_reward


def paths(law: Law, horizon: int, budget: Vector) -> Iterator[tuple[Problem, Number]]:
    """Every i.i.d. sequence, with its probability."""
    if len(law) ** horizon > STATE_LIMIT:
        raise ValueError(f"there are over {STATE_LIMIT} sequences, too many to replay")
    for draws in product(law, repeat=horizon):
        yield Problem(tuple(menu for menu, _ in draws), budget), math.prod(p for _, p in draws)


def require_units(law: Law, budget: Vector) -> None:
    if len(budget) != 1 or any(len(menu) > 1 or menu[0].use != (1,) for menu, _ in law if menu):
        raise ValueError("this statement is for requests that each offer one unit of one resource")
