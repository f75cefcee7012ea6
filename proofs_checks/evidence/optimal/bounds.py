"""Bounds on every online algorithm, in exact fractions and without a solver.

Scenarios that have looked alike so far must be treated alike. Weighing the scenarios and pricing
their budgets then bounds what any algorithm, randomised or not, can earn on all of them at once.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from bothworlds.reference import Menu, Number, Problem, Vector, dot, fits, minus
from proofs_checks.evidence.exact.definitions import Law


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


def best_online_reward(law: Law, horizon: int, budget: Vector) -> Number:
    """The expected reward of the best policy on i.i.d. requests, by backward induction."""
    uses = {action.use for menu, _ in law for action in menu}
    layers = [{budget}]
    for _ in range(horizon):
        after = {minus(left, use) for left in layers[-1] for use in uses}
        layers.append(layers[-1] | {left for left in after if min(left) >= 0})
    value: dict[Vector, Number] = dict.fromkeys(layers.pop(), 0)

    def best(menu: Menu, left: Vector) -> Number:
        takes = (a.reward + value[minus(left, a.use)] for a in menu if fits(a, left))
        return max([value[left], *takes])

    for layer in reversed(layers):
        value = {left: sum(chance * best(menu, left) for menu, chance in law) for left in layer}
    return value[budget]
