"""The independent witness: the paper's definitions in exact fractions, as plainly as possible.

It imports nothing but the standard library and shares no code with the compiled loop. It replays
counterexamples, and the tests hold the loop to it action by action.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

Number = Fraction | int
Vector = tuple[Number, ...]


class Action(NamedTuple):
    reward: Number
    use: Vector


Menu = tuple[Action, ...]
Law = Sequence[tuple[Menu, Number]]  # a distribution: each request with its probability

STATE_LIMIT = 20_000


@dataclass(frozen=True)
class Problem:
    requests: tuple[Menu, ...]
    budget: Vector

    @property
    def horizon(self) -> int:
        return len(self.requests)

    @property
    def rate(self) -> Vector:
        return tuple(Fraction(amount, self.horizon) for amount in self.budget)

    @property
    def actions(self) -> set[Action]:
        return {action for menu in set(self.requests) for action in menu}

    @property
    def top_reward(self) -> Number:
        return max((action.reward for action in self.actions), default=0)

    def window(self, start: int, stop: int) -> "Problem":
        return Problem(self.requests[start:stop], tuple(r * (stop - start) for r in self.rate))

    def decline(self) -> Action:
        return Action(0, (0,) * len(self.budget))


@dataclass(frozen=True)
class Path:
    choices: list[int]  # positions in the menus; -1 declines
    taken: list[Action]
    prices: list[Vector]  # those in force in each period
    remaining: Vector

    @property
    def reward(self) -> Number:
        return sum(action.reward for action in self.taken)


def unit(reward: Number) -> Menu:
    """Accept for this reward and one unit of the only resource, or decline. 0 is idle."""
    return (Action(reward, (1,)),) if reward else ()


def sequence(rewards: Sequence[Number], budget: Number) -> Problem:
    return Problem(tuple(map(unit, rewards)), (budget,))


def dot(left: Vector, right: Vector) -> Number:
    return sum(a * b for a, b in zip(left, right, strict=True))


def minus(left: Vector, right: Vector) -> Vector:
    return tuple(a - b for a, b in zip(left, right, strict=True))


def sizes(vector: Vector) -> list[Number]:
    return [max(entry, -entry) for entry in vector]


def fits(action: Action, remaining: Vector) -> bool:
    return all(need <= left for need, left in zip(action.use, remaining, strict=True))


def merit(action: Action, prices: Vector) -> tuple[Number, Number, Number]:
    """What decides between actions: the margin, then the reward, then the lesser consumption."""
    return action.reward - dot(prices, action.use), action.reward, -sum(action.use)


def descend(
    problem: Problem,
    prices: Vector,
    step: Number | Vector = 0,
    stock: Vector | None = None,
) -> Path:
    """Mirror descent with Euclidean steps; Greedy for step 0. `stock` replaces the budget only."""
    remaining, rate, decline = stock or problem.budget, problem.rate, problem.decline()
    steps = step if isinstance(step, tuple) else (step,) * len(rate)
    choices, taken, history = [], [], []
    for menu in problem.requests:
        affordable = [(-1, decline)] + [(k, a) for k, a in enumerate(menu) if fits(a, remaining)]
        choice, action = max(affordable, key=lambda pair: merit(pair[1], prices))
        choices.append(choice)
        taken.append(action)
        history.append(prices)
        remaining = minus(remaining, action.use)
        if step:
            moves = zip(prices, steps, action.use, rate, strict=True)
            prices = tuple(max(price + s * (used - aim), 0) for price, s, used, aim in moves)
    return Path(choices, taken, history, remaining)


def in_blocks(
    problem: Problem,
    prediction: Vector,
    delta: Number,
    steps: tuple[Number, Number],
    switches: Callable[[int, Number], bool],
) -> Path:
    """The Main Algorithm with SA's and AA's `steps`. It asks `switches(periods so far, reward)`.

    Only for blocks so short that SA's printed rule cannot move the step: psi / step is at most
    m sqrt(t / alpha), where t is at most a quarter of a block and alpha is above 9,000.
    """
    horizon, block = problem.horizon, max(1, math.floor(delta * problem.horizon))
    if len(problem.budget) ** 2 * block > 4 * 9000:
        raise ValueError("the blocks are too long for the witness: SA's step could move")
    whole = Path([], [], [], (0,) * len(problem.budget))
    while (start := len(whole.choices)) < horizon:
        switched = start > 0 and switches(start, whole.reward)
        part = problem.window(start, horizon if switched else min(start + block, horizon))
        stock = tuple(a + b for a, b in zip(whole.remaining, part.budget, strict=True))
        path = descend(part, prediction, steps[switched], stock)
        whole = Path(
            whole.choices + path.choices,
            whole.taken + path.taken,
            whole.prices + path.prices,
            path.remaining,
        )
    return whole


@lru_cache(maxsize=32)
def optimum(problem: Problem) -> Number:
    """OPT, from the best reward for every amount that can remain."""
    carefree = descend(problem, (0,) * len(problem.budget)).reward
    if carefree == sum(max([0, *(a.reward for a in menu)]) for menu in problem.requests):
        return carefree  # every request got its best action
    best: dict[Vector, Number] = {problem.budget: 0}
    for menu in problem.requests:
        for (remaining, earned), action in product(list(best.items()), menu):
            if fits(action, remaining):
                after = minus(remaining, action.use)
                best[after] = max(best.get(after, 0), earned + action.reward)
        if len(best) > STATE_LIMIT:
            raise ValueError(f"the instance has over {STATE_LIMIT} states, too many to replay")
    return max(best.values())


def dual(problem: Problem, prices: Vector) -> Number:
    margins = (max([0, *(merit(a, prices)[0] for a in menu)]) for menu in problem.requests)
    return sum(margins) + dot(prices, problem.budget)


def alpha_star(problem: Problem) -> Number:
    ratios = [
        Fraction(u) / r
        for a in problem.actions
        for u, r in zip(a.use, problem.rate, strict=True)
        if u
    ]
    return max([Fraction(1), *ratios])


def pairs(problem: Problem, menu: Menu) -> Iterator[tuple[Action, Action]]:
    """The pairs of actions, declining included, whose order can depend on the prices."""
    return ((a, b) for a, b in combinations((problem.decline(), *menu), 2) if a.use != b.use)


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
    return max(descend(problem, prices).reward for prices in all_prices(problem))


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
        whole = descend(problem, prices).reward
        split = worst_split(problem, delta, lambda part: descend(part, prices).reward)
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
