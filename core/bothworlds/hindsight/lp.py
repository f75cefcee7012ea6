"""The LP relaxation of a packing program: exactly where time allows, and otherwise between bounds.

A `deadline` of None stands for a fixed amount of work, which is the same on every machine.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bothworlds.arguments import Floats
from bothworlds.engine.state import SLACK
from bothworlds.hindsight.packing import Packing
from bothworlds.hindsight.solvers import LOADABLE, Program, Unsolved, check_loadable

_DIRECT = 4000  # larger programs are sifted
_GUESSING = 300  # iterations of the first-order method
_NUDGE = 1e-7  # relative growth of the budget that singles out one of many optimal duals
_AGREED = 1e-7  # relative error that a solver's answer may have


class SolverError(RuntimeError):
    """A solver gave no answer that could be verified."""


class Solution(NamedTuple):
    """A feasible plan and some prices, which bound the LP's value from below and from above."""

    plan: Floats
    prices: Floats
    exact: bool  # the plan is basic, and both are optimal


def solve_relaxation(packing: Packing) -> Solution:
    """What a fixed amount of work gives."""
    return solve_exactly(packing, None) or approximate(packing)


def solve_exactly(packing: Packing, deadline: float | None) -> Solution | None:
    if len(packing.budget) == 1 and (np.diff(packing.group) > 0).all():
        return Solution(*_by_sorting(packing), True)
    free = np.zeros(len(packing.budget))
    if ((plan := packing.best_at(free)[0]) @ packing.use <= packing.budget).all():
        return Solution(plan, free, True)  # no budget binds
    sifted = len(packing.rewards) > _DIRECT
    with suppress(Unsolved):
        return Solution(*(_by_sifting if sifted else _by_simplex)(packing, deadline), True)
    return None


def checked_value(packing: Packing, solution: Solution) -> float:
    """The dual function at the prices. If they are said to be optimal, the plan must confirm it."""
    plan, value = solution.plan, packing.dual(solution.prices)
    if solution.exact and abs(value - plan @ packing.rewards) > _AGREED * value:
        raise SolverError(f"the LP's plan earns {plan @ packing.rewards}, but its dual is {value}")
    if not packing.nearly_allows(plan):
        raise SolverError("the LP's plan takes more than there is")
    return value


def approximate(packing: Packing) -> Solution:
    """By a first-order method, on a sample if the program is too large to load."""
    sample = _sample(packing, math.ceil(packing.size / LOADABLE))
    plan, prices = Program(sample, sample.budget).by_gradients()
    if sample is not packing:
        plan, _ = packing.best_at(0.99 * prices)  # a little lower, so that ties are taken
    plan = np.where(np.abs(plan - plan.round()) < 0.01 * plan, plan.round(), plan)
    return Solution(packing.trimmed(plan, packing.margins(prices)), prices, False)


def _by_sorting(packing: Packing) -> tuple[Floats, Floats]:
    """One resource, accept or decline: take the best reward per unit until the budget is gone."""
    use, budget = packing.use @ np.ones(1), packing.budget[0]
    density = np.divide(packing.rewards, use, out=np.full(len(use), np.inf), where=use > 0)
    density[packing.rewards == 0] = -1
    order = np.argsort(-density)[: np.count_nonzero(packing.rewards)]
    spent = _running_sums((use * packing.copies).take(order))
    whole = int(np.searchsorted(spent, budget * SLACK, side="right"))
    taken = np.zeros(len(use), bool)
    taken[order[:whole]] = True
    plan = taken * packing.copies
    if whole == len(order):
        return plan, np.zeros(1)
    split = order[whole]
    plan[split] = max(budget - (spent[whole - 1] if whole else 0), 0) / use[split]
    return plan, density[[split]]


def _running_sums(values: Floats) -> Floats:
    """Cumulative sums, with what each addition rounded off (Knuth's two-sum) put back."""
    sums = np.cumsum(values)
    before = np.append(0, sums)[:-1]
    added = sums - before
    return np.asarray(sums + np.cumsum((before - (sums - added)) + (values - added)))


def _many_requests(packing: Packing) -> bool:
    return len(packing.room) > 100 * len(packing.budget)


def _long_menus(packing: Packing) -> bool:
    """Whether a basic plan leaves out nearly all options."""
    return len(packing.rewards) > 100 * (len(packing.room) * packing.picks + len(packing.budget))


def _sample(packing: Packing, thinning: int) -> Packing:
    """One in so many requests with their share of the budget, or of long menus' options."""
    if thinning == 1:
        return packing
    nothing = np.zeros(len(packing.rewards))
    if _long_menus(packing) and not _many_requests(packing):
        return packing.restricted(nothing, np.arange(len(nothing)) % thinning == 0)
    sample = packing.restricted(nothing, packing.group % thinning == 0)
    return replace(sample, budget=packing.budget * (sample.room.sum() / packing.room.sum()))


def guess_prices(packing: Packing, thinning: int) -> Floats:
    """The optimal prices of a sample."""
    return solve_relaxation(_sample(packing, thinning)).prices


def _first_guess(packing: Packing, deadline: float | None) -> Floats:
    """A sample's prices are rough if it has few requests for each resource. Those of the
    first-order method are near, but blur the ties where most options have them, as bids do."""
    if not (_many_requests(packing) or _long_menus(packing)):
        check_loadable(packing, deadline)
        _, prices = Program(packing, packing.budget).by_gradients(_GUESSING)
        if (packing.best_at(prices)[1] > 0.01 * packing.rewards).mean() > 0.5:
            return prices
    if (sample := solve_exactly(_sample(packing, 4), deadline)) is None:
        raise Unsolved
    return sample.prices


def _by_sifting(packing: Packing, deadline: float | None) -> tuple[Floats, Floats]:
    """Guess the prices, then solve only for the options that are close calls."""
    guess, size = _first_guess(packing, deadline), _DIRECT // 2
    while size < len(packing.rewards):
        plan, worth = packing.best_at(guess)
        free = worth <= np.partition(worth, size)[size]
        core = packing.restricted(plan, free)
        tied, size = len(core.rewards) > 4 * size, 2 * size
        if (core.budget >= 0).all():
            plan[free], prices = _by_simplex(core, deadline, packing.budget, tied)
            bound = packing.dual(prices)
            if bound <= plan @ packing.rewards * (1 + 1e-12):
                return plan, prices
            if bound < packing.dual(guess):
                guess = prices
    return _by_simplex(packing, deadline)


def _by_simplex(
    packing: Packing, deadline: float | None, whole_budget: Floats | None = None, tied: bool = False
) -> tuple[Floats, Floats]:
    check_loadable(packing, deadline)
    reference = packing.budget if whole_budget is None else whole_budget
    program = Program(packing, reference)
    plan, prices, degenerate = program.by_simplex(packing.budget, deadline, tied=tied)
    if degenerate or not reference.all():
        # Unequal nudges, so that two interchangeable resources do not leave a tie.
        unequal = _NUDGE * (1 + np.arange(len(reference)) / len(reference) / 16)
        nudge = unequal * np.maximum(reference, program.units)
        if not reference.all():  # the program has no share of what needs an empty resource
            largest = packing.use.max(axis=0).toarray().ravel() * packing.copies.min()
            nudge = np.where(reference > 0, nudge, unequal * largest)
            program = Program(packing, reference + nudge)
        with suppress(Unsolved):
            _, lowest, _ = program.by_simplex(packing.budget + nudge, deadline, tied=tied)
            if packing.dual(lowest) <= packing.dual(prices) * (1 + 1e-12):
                prices = lowest
    return plan, prices
