"""Bounds on every online algorithm, in exact fractions and without a solver.

Scenarios that have looked alike so far must be treated alike. Weighing the scenarios and pricing
their budgets then bounds what any algorithm, randomised or not, can earn on all of them at once.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from bothworlds.reference import Menu, Number, Problem, Vector, dot
from proofs_checks.evidence.exact.definitions import binomial

_WORK = 2 * 10**10  # bit operations; a few seconds


class Scenario(NamedTuple):
    """A sequence on which the algorithm must earn floor + z * slope."""

    problem: Problem
    floor: Number
    slope: Number


class Multipliers(NamedTuple):
    weights: Vector  # one for each scenario
    prices: Sequence[Vector]  # one for each scenario and resource


class Stretch(NamedTuple):
    """Periods with the same request, in which the same scenarios cannot be told apart."""

    members: tuple[int, ...]
    menu: Menu
    length: int


def stretches(scenarios: Sequence[Scenario]) -> list[Stretch]:
    found: Counter[tuple[tuple[int, ...], Menu]] = Counter()
    groups = [tuple(range(len(scenarios)))]
    for menus in zip(*(s.problem.requests for s in scenarios), strict=True):
        groups = [
            tuple(s for s in group if menus[s] == menu)
            for group in groups
            for menu in dict.fromkeys(menus[s] for s in group)
        ]
        found.update((group, menus[group[0]]) for group in groups)
    return [Stretch(members, menu, length) for (members, menu), length in found.items()]


def ceiling(scenarios: Sequence[Scenario], multipliers: Multipliers) -> Number:
    """No algorithm reaches a higher z. This holds for any non-negative multipliers."""
    weights, prices = multipliers
    total = sum(dot(p, s.problem.budget) for p, s in zip(prices, scenarios, strict=True))
    for members, menu, length in stretches(scenarios):
        gains = (sum(weights[s] * a.reward - dot(prices[s], a.use) for s in members) for a in menu)
        total += length * max([0, *gains])
    floors = tuple(s.floor for s in scenarios)
    slopes = tuple(s.slope for s in scenarios)
    if dot(weights, slopes) <= 0:
        raise ValueError("the dual solution puts no weight on the quantity that it bounds")
    return Fraction(total - dot(weights, floors)) / dot(weights, slopes)


def unit_rewards(
    chances: Mapping[Number, Number], horizon: int, units: int
) -> tuple[Number, Number]:
    """The expected OPT, and the expected reward of the best online policy by backward induction,
    on i.i.d. requests for one unit. `chances` gives the probability of each reward."""
    odds = math.lcm(*(Fraction(chance).denominator for chance in chances.values()))
    cents = math.lcm(*(Fraction(reward).denominator for reward in chances))
    if horizon**2 * units * len(chances) * (odds * cents).bit_length() > _WORK:
        raise ValueError("the backward induction is too large to replay")
    # In whole numbers over the denominator cents * odds^t, since fractions are slow.
    law = [(int(reward * cents), int(chance * odds)) for reward, chance in chances.items()]
    values = [0] * (units + 1)  # by units left
    for t in range(horizon):
        scale = odds**t
        offers = [(reward * scale, weight) for reward, weight in law]
        values[1:] = [
            sum(weight * max(kept, reward + sold) for reward, weight in offers)
            for sold, kept in pairwise(values)
        ]
    online = Fraction(values[-1], cents * odds**horizon)

    # Each rise between reward levels is earned min(units, requests above it) times.
    optimum: Number = 0
    for low, high in pairwise(sorted({0, *chances})):
        ways, total = binomial(horizon, sum(p for reward, p in chances.items() if reward >= high))
        optimum += (high - low) * Fraction(
            sum(w * min(n, units) for n, w in enumerate(ways)), total
        )
    return optimum, online
