"""Algorithms 1 to 5 as printed, in plain Python. Read this file beside the paper.

It is slow, and works on any kind of number: with fractions, every decision is exact. The fast
engine is held to it by tests. docs/library.md gives the paper's symbols for the names used here,
and says how we read the pseudo-code where it is unclear.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

Number = Any  # anything that adds, multiplies and compares
Vector = tuple[Number, ...]  # one entry for each resource


# The model


class Action(NamedTuple):
    """A reward, and what it uses of each resource."""

    reward: Number
    use: Vector


Menu = tuple[Action, ...]  # one request. Declining is always possible, and is not listed.


@dataclass(frozen=True)
class Problem:
    """A request for each period, and the budget for all of them."""

    requests: tuple[Menu, ...]
    budget: Vector

    @property
    def horizon(self) -> int:
        return len(self.requests)

    @property
    def rate(self) -> Vector:
        """ρ, the budget per period."""
        return tuple(divided(amount, self.horizon) for amount in self.budget)

    @property
    def actions(self) -> set[Action]:
        return {action for menu in set(self.requests) for action in menu}

    @property
    def top_reward(self) -> Number:
        """r̄."""
        return max((action.reward for action in self.actions), default=0)

    def window(self, start: int, stop: int) -> "Problem":
        """The subproblem on these periods, with its share of the budget."""
        return Problem(self.requests[start:stop], tuple(r * (stop - start) for r in self.rate))


class Period(NamedTuple):
    """What was decided in one period."""

    choice: int  # a position in the menu, or -1 for declining
    action: Action
    prices: Vector  # those that it was decided at
    step: Number
    remaining: Vector  # afterwards


class Path(tuple[Period, ...]):
    """A whole run."""

    @property
    def reward(self) -> Number:
        return sum(period.action.reward for period in self)


# One period


def decline(resources: int) -> Action:
    """The paper's void action."""
    return Action(0, (0,) * resources)


def fits(action: Action, remaining: Vector) -> bool:
    """g(x) ≤ G."""
    return all(need <= amount for need, amount in zip(action.use, remaining, strict=True))


def merit(action: Action, prices: Vector) -> tuple[Number, Number, Number]:
    """What decides between actions: the margin, then the reward, then the lesser consumption."""
    return action.reward - dot(prices, action.use), action.reward, -sum(action.use)


def decide(menu: Menu, prices: Vector, remaining: Vector, step: Number = 0) -> Period:
    """The primal decision: take the best affordable action, and update the remaining resources."""
    options = [(-1, decline(len(prices))), *enumerate(menu)]
    affordable = [option for option in options if fits(option[1], remaining)]
    choice, action = max(affordable, key=lambda option: merit(option[1], prices))
    return Period(choice, action, prices, step, minus(remaining, action.use))


def next_prices(period: Period, rate: Vector) -> Vector:
    """The mirror step along φ = ρ − g, with the Euclidean reference function."""
    gradient = minus(rate, period.action.use)
    moves = zip(period.prices, gradient, strict=True)
    return tuple(max(price - period.step * slope, 0) for price, slope in moves)


# The algorithms. `stock`, where given, is what `remaining` starts at, in place of the budget.


def greedy(problem: Problem, prices: Vector) -> Path:
    """Algorithm 1. Given the prediction, this is PRD."""
    remaining = problem.budget
    periods = []
    for menu in problem.requests:
        periods.append(decide(menu, prices, remaining))
        remaining = periods[-1].remaining
    return Path(periods)


def mirror_descent(
    problem: Problem, prices: Vector, step: Number, stock: Vector | None = None
) -> Path:
    """Algorithm 5, MDA. It comes early here, since Algorithms 2 and 3 use it."""
    remaining = stock or problem.budget
    rate = problem.rate
    periods = []
    for menu in problem.requests:
        periods.append(decide(menu, prices, remaining, step))
        remaining = periods[-1].remaining
        prices = next_prices(periods[-1], rate)
    return Path(periods)


def stochastic_arrival(
    problem: Problem, prediction: Vector, first_step: Number, stock: Vector | None = None
) -> Path:
    """Algorithm 2, SA: mirror descent from the prediction, with a step tuned after each period."""
    replay = replays(problem, prediction, stock)
    prices = prediction
    step = first_step
    remaining = stock or problem.budget
    largest_use = 0  # ḡ, among the requests so far
    periods = []
    for t, menu in enumerate(problem.requests, 1):
        periods.append(decide(menu, prices, remaining, step))
        remaining = periods[-1].remaining
        prices = next_prices(periods[-1], problem.rate)
        largest_use = max([largest_use, *(max(action.use) for action in menu)])
        step = tune_step(replay, step, t, problem.horizon, largest_use + max(problem.rate))
    return Path(periods)


Replay = Callable[[Number, int], tuple[Number, Number]]


def replays(problem: Problem, prediction: Vector, stock: Vector | None = None) -> Replay:
    """θ and Φ of mirror descent from the prediction, given a step and a number of periods."""

    @cache
    def replay(step: Number, length: int) -> tuple[Number, Number]:
        whole_stock = stock or problem.budget  # and not the window's share of it
        path = mirror_descent(problem.window(0, length), prediction, step, whole_stock)
        theta = max(l1_norm(minus(period.prices, prediction)) for period in path)
        phi = sum(max_norm(minus(problem.rate, period.action.use)) ** 2 for period in path)
        return theta, phi

    return replay


def tune_step(replay: Replay, step: Number, t: int, horizon: int, reach: Number) -> Number:
    """SA's step after period t. `reach` is ḡ + ρ̄."""
    for k in (2, 4, 8):  # k = 16 would multiply the step by 2^65536
        length = t // (2 * k)
        if length == 0:
            break
        c = 2 * k + math.log(60 * horizon * math.log(6 * t) ** 2)
        alpha = 32**2 * c
        beta = (32 * c * reach) ** 2
        found = root_finding_bisection(replay, step, 2 ** (2**k) * step, length, alpha, beta)
        if found < math.inf:
            return found
    return step


def root_finding_bisection(
    replay: Replay, low: Number, high: Number, length: int, alpha: float, beta: float
) -> Number:
    """The function of that name in Algorithm 2: a step that is close to its own ψ."""

    def psi(step: Number) -> float:
        theta, phi = replay(step, length)
        return float(theta) / math.sqrt(alpha * phi + beta) if theta else 0  # even for 0 / 0

    if high <= psi(high):
        return math.inf
    if low > psi(low):
        return low
    while high > 2 * low:
        middle = low * Fraction(math.sqrt(high / low))  # exact for SA's powers of two
        if middle <= psi(middle):
            low = middle
        else:
            high = middle
    if replay(high, length)[0] <= replay(low, length)[0] * psi(high) / high:
        return high
    return low


def adversarial_arrival(
    problem: Problem,
    prediction: Vector,
    epsilon: Number,
    stock: Vector | None = None,
    horizon: int | None = None,
) -> Path:
    """Algorithm 3, AA: mirror descent from the prediction, with the small step ε / T."""
    return mirror_descent(problem, prediction, divided(epsilon, horizon or problem.horizon), stock)


def main_algorithm(
    problem: Problem,
    prediction: Vector,
    delta: Number,
    tolerance: Number,
    first_step: Number,
    epsilon: Number,
    optimum: Callable[[Problem], Number],
) -> Path:
    """Algorithm 4: SA block by block, until the reward falls too far behind `optimum`; then AA."""
    horizon = problem.horizon
    length = max(1, math.floor(delta * horizon))
    allowance = tolerance * math.log(horizon) * math.sqrt(horizon)
    path = Path()
    for start in range(0, horizon, length):
        unspent = path[-1].remaining if path else (0,) * len(prediction)
        if start > 0 and optimum(problem.window(0, start)) - path.reward > allowance:
            rest = problem.window(start, horizon)
            stock = plus(unspent, rest.budget)  # release all resources
            return Path(path + adversarial_arrival(rest, prediction, epsilon, stock, horizon))
        block = problem.window(start, min(start + length, horizon))
        stock = plus(unspent, block.budget)  # release this block's resources
        path = Path(path + stochastic_arrival(block, prediction, first_step, stock))
    return path


# Arithmetic


def dot(first: Vector, second: Vector) -> Number:
    return sum(a * b for a, b in zip(first, second, strict=True))


def plus(first: Vector, second: Vector) -> Vector:
    return tuple(a + b for a, b in zip(first, second, strict=True))


def minus(first: Vector, second: Vector) -> Vector:
    return tuple(a - b for a, b in zip(first, second, strict=True))


def l1_norm(vector: Vector) -> Number:
    return sum(map(abs, vector))


def max_norm(vector: Vector) -> Number:
    return max(map(abs, vector))


def divided(amount: Number, parts: int) -> Number:
    """Division that does not turn a whole number into a float."""
    return Fraction(amount, parts) if isinstance(amount, int) else amount / parts
