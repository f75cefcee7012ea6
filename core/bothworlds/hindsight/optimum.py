"""Hindsight: the offline optimum, its LP relaxation and the dual function.

With sampled purchases, all three refer to expected rewards and consumption.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from bothworlds.arguments import Floats, check_number, non_negative, price_vector
from bothworlds.engine.state import SLACK
from bothworlds.hindsight.ceiling import Ceiling
from bothworlds.hindsight.lp import SolverError, checked_value, solve_relaxation
from bothworlds.hindsight.packing import Packing
from bothworlds.instance import Instance, check_instance

_CLOSED = 1e-12  # bounds this close, relative to their size, are equal but for rounding
_SEARCHABLE = 50_000  # with more open options than this, CP-SAT would not finish loading
_LP_SECONDS = 10.0  # the LP always gets this long, since bounds without it are poor
_SWITCH_WORK = 10.0  # CP-SAT's deterministic time for a switch test that bounds do not settle


@dataclass(frozen=True)
class Optimum:
    """lower <= OPT <= upper. `lower` is the reward of a plan that was checked to be feasible."""

    lower: float
    upper: float

    @property
    def exact(self) -> bool:
        return self.lower == self.upper


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The LP's value, the prices that minimise the dual function, and a count for Shapley-Folkman.

    Where many prices are optimal, these are the lowest: what a little more budget would earn.
    `split_requests` is how many kinds of request the basic solution takes fractions of.
    """

    value: float
    prices: Floats
    split_requests: int


def dual_function(instance: Instance, prices: ArrayLike) -> float:
    """D(prices), which bounds the optimum from above."""
    return Packing.of(instance).dual(price_vector("prices", prices, instance.resources))


_solved: WeakKeyDictionary[Instance, tuple[Floats, Floats]] = WeakKeyDictionary()


def _solve_once(
    instance: Instance, packing: Packing, deadline: float = math.inf
) -> tuple[Floats, Floats]:
    """The optimum, the best fixed price and lambda all start from the same LP."""
    if instance not in _solved:
        _solved[instance] = solve_relaxation(packing, deadline)
    return _solved[instance]


def relaxation(instance: Instance, *, weights: ArrayLike | None = None) -> Relaxation:
    """Solve the relaxation in which requests may be split between actions.

    With `weights`, such as expected demand, each period's request counts as that many copies.
    """
    check_instance(instance)
    if weights is None:
        packing = Packing.of(instance)
        plan, prices = _solve_once(instance, packing)
    else:
        copies = non_negative("weights", weights, "periods")
        if len(copies) != instance.horizon:
            raise ValueError(f"weights has length {len(copies)}, not {instance.horizon}")
        packing = Packing.of(instance, copies)
        plan, prices = solve_relaxation(packing)
    value = checked_value(packing, plan, prices)
    split = np.unique(packing.group[np.abs(plan - plan.round()) > 1e-7])
    return Relaxation(value, prices.copy(), len(split))


def offline_optimum(instance: Instance, time_limit: float | None = 60.0) -> Optimum:
    """Bounds on OPT, which meet unless `time_limit` (seconds) or the problem's size stops them."""
    check_instance(instance)
    seconds = math.inf
    if time_limit is not None and time_limit != math.inf:
        seconds = check_number("time_limit", time_limit)
    *_, (lower, upper) = _bounds(instance, time.monotonic() + seconds, math.inf)
    return Optimum(lower, lower if _closed(lower, upper) else upper)


def _closed(lower: float, upper: float) -> bool:
    return upper - lower <= _CLOSED * upper


def optimum_exceeds(instance: Instance, level: float, ceiling: Ceiling | None = None) -> bool:
    """Whether OPT > level, with no more work than it takes to tell. Undecided counts as no."""
    if ceiling and ceiling.at_most(instance, level):
        return False
    level *= 1 + _CLOSED
    for lower, upper in _bounds(instance, math.inf, _SWITCH_WORK):
        if lower > level or upper <= level:
            break
    return lower > level


def _bounds(instance: Instance, deadline: float, work: float) -> Iterator[tuple[float, float]]:
    """Ever tighter bounds on OPT, the cheapest first."""
    requests = instance._requests
    yield 0.0, float(requests.peak_reward[requests.kinds].sum())

    from bothworlds.hindsight.integer import rounded, search  # CP-SAT takes a while to import

    whole = Packing.of(instance)
    # An action that never fits would loosen the bounds, and its size could drown the others.
    usable = whole.affordable()
    packing = whole if usable.all() else whole.restricted(np.zeros(len(usable)), usable)
    try:
        solve = partial(_solve_once, instance) if packing is whole else solve_relaxation
        fractional, prices = solve(packing, max(deadline, time.monotonic() + _LP_SECONDS))
    except SolverError:
        fractional = np.zeros(len(packing.rewards))
        prices = np.zeros(instance.resources)
    best, worth = packing.best_at(prices)
    relaxed = packing.dual(prices)
    yield 0.0, relaxed

    lower, upper = float(rounded(packing, fractional, worth) @ packing.rewards), relaxed
    yield lower, upper

    # A better plan differs from `best` only in options worth less than the gap.
    free = worth <= upper - lower + _CLOSED * upper
    if _closed(lower, upper) or time.monotonic() >= deadline or not 0 < free.sum() <= _SEARCHABLE:
        return
    held = np.where(free, 0.0, best)
    left = packing.budget * SLACK - packing.spending(held)
    for found, bound in search(
        replace(packing.restricted(best, free), budget=left), deadline, work
    ):
        best[free] = found
        if packing.allows(best):
            lower = max(lower, float(best @ packing.rewards))
        upper = min(upper, bound + float(held @ packing.rewards))
        if upper < lower * (1 - _CLOSED):
            yield lower, relaxed  # a plan in hand beats the solver's bound, so that is wrong
            return
        yield lower, upper
        if _closed(lower, upper):
            return
