"""Hindsight: the offline optimum, its LP relaxation and the dual function.

With sampled purchases, all three refer to expected rewards and consumption.
"""

import math
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import SupportsFloat
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from bothworlds.arguments import Floats, check_number, non_negative
from bothworlds.engine.descent import Descent
from bothworlds.engine.state import SLACK
from bothworlds.hindsight.lp import (
    Solution,
    approximate,
    checked_value,
    guess_prices,
    solve_exactly,
    solve_relaxation,
)
from bothworlds.hindsight.packing import Packing
from bothworlds.instance import Instance, check_instance, price_vector
from bothworlds.interrupts import postponed

_SAMPLE = 1000  # requests from which the prices are guessed
_ROUNDING = 1e-9  # far more than the engine's ties and sums can be off by


class Ceiling:
    """The dual function at fixed prices, on ever longer beginnings of one instance.

    It is what greedy earns with no limit on its spending, plus the worth of the budget left.
    """

    def __init__(self) -> None:
        self._greedy: Descent | None = None

    def at_most(self, past: Instance, level: float) -> bool:
        """True only if OPT <= level. It looks for new prices when the old ones fail to show it."""
        requests = past._requests
        if len(requests.periods) <= 10 * _SAMPLE:
            return False  # the exact test is quick
        expected = replace(past, _requests=requests._replace(draws=np.empty((0, 0))))
        if self._greedy and _dual(self._greedy, expected) <= level:
            return True
        packing = Packing.of(past)
        prices = guess_prices(packing, thinning=max(len(packing.room) // _SAMPLE, 1))
        self._greedy = Descent(expected, overdraw=True)
        self._greedy.restart(prices, step=0.0)
        return _dual(self._greedy, expected) <= level


def _dual(greedy: Descent, past: Instance) -> float:
    greedy.instance = past
    greedy.advance(past.horizon)
    earned = greedy.progress.reward * (1 + _ROUNDING)
    return earned + float(greedy.state.start @ (past.budget * (1 + _ROUNDING) - greedy.state.spent))


_CLOSED = 1e-12  # bounds this close, relative to their size, are equal but for rounding
# With more open options or more entries than these, CP-SAT would not finish loading.
_SEARCHABLE, _SEARCHABLE_SIZE = 50_000, 1_000_000
# With so many resources and entries, rough bounds come much sooner than the simplex method's.
_WIDE, _WIDE_SIZE = 200, 50_000
_SWITCH_WORK = 10.0  # CP-SAT's deterministic time for a switch test that bounds do not settle


@dataclass(frozen=True)
class Optimum:
    """Bounds on OPT, the best reward in hindsight.

    Attributes:
        lower: The reward of a plan that was checked to be feasible.
        upper: A bound from the dual function, or from CP-SAT.
    """

    lower: float
    upper: float

    @property
    def exact(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The solution of the LP in which a request may be split between its actions.

    Attributes:
        value: The LP's value, or an upper bound on it if the solution is not `exact`.
        prices: The lowest prices that minimise the dual function, which are what a little more
            budget would earn.
        split_requests: How many kinds of request the basic solution takes fractions of.
        lower: A lower bound on the LP's value.
        exact: Whether the LP was solved in time. If it was not, the prices are approximate.
    """

    value: float
    prices: Floats
    split_requests: int
    lower: float
    exact: bool


def dual_function(instance: Instance, prices: ArrayLike) -> float:
    """Return the dual function D of an instance at these prices. It is an upper bound on OPT."""
    return Packing.of(instance).dual(price_vector("prices", prices, instance))


_first_tries: WeakKeyDictionary[Instance, Solution] = WeakKeyDictionary()


def first_try(instance: Instance, packing: Packing) -> Solution:
    """The LP after a fixed amount of work. OPT, the best fixed price and lambda start from it."""
    if instance not in _first_tries:
        _first_tries[instance] = solve_relaxation(packing)
    return _first_tries[instance]


def _improved(solution: Solution, packing: Packing, deadline: float) -> Solution:
    if solution.exact or time.monotonic() >= deadline:
        return solution
    return solve_exactly(packing, deadline) or solution


def _deadline(time_limit: float | None) -> float:
    if time_limit is None or (isinstance(time_limit, SupportsFloat) and time_limit == math.inf):
        return math.inf
    return time.monotonic() + check_number("time_limit", time_limit)


def relaxation(
    instance: Instance, *, weights: ArrayLike | None = None, time_limit: float | None = 60.0
) -> Relaxation:
    """Solve the LP in which a request may be split between its actions, and return a `Relaxation`.

    Args:
        instance: The requests and the budget.
        weights: For each period, how many copies of its request there are, such as expected demand.
        time_limit: Seconds, or None for no limit. If they do not suffice, it warns and gives
            bounds.

    Raises:
        SolverError: If the solver's answer does not check out.
    """
    check_instance(instance)
    deadline = _deadline(time_limit)
    if weights is None:
        packing = Packing.of(instance)
        solution = first_try(instance, packing)
    else:
        copies = non_negative("weights", weights, "periods")
        if len(copies) != instance.horizon:
            raise ValueError(f"weights has length {len(copies)}, not {instance.horizon}")
        packing = Packing.of(instance, copies)
        solution = solve_relaxation(packing)
    plan, prices, exact = solution = _improved(solution, packing, deadline)
    value = checked_value(packing, solution)
    off_whole = np.minimum(np.abs(plan - plan.round()), np.abs(packing.copies - plan))
    rounding = 1e-7 * np.minimum(packing.copies, 1) + 1e-12 * packing.copies
    split = np.unique(packing.group[off_whole > rounding])
    lower = value if exact else min(float(plan @ packing.rewards), value)
    if not exact:
        message = f"the LP was not solved in time: its value is between {lower:g} and {value:g}"
        warnings.warn(message, stacklevel=2)
    return Relaxation(value, prices.copy(), len(split), lower, exact)


def offline_optimum(instance: Instance, time_limit: float | None = 60.0) -> Optimum:
    """Return bounds on OPT, the best reward in hindsight, as an `Optimum`.

    The bounds meet unless time runs out, or over 50,000 actions or a million amounts remain in
    doubt after the LP.

    Args:
        instance: The requests and the budget.
        time_limit: Seconds, or None for no limit. With 0, the bounds are the same on every machine.
    """
    check_instance(instance)
    *_, (lower, upper) = _bounds(instance, _deadline(time_limit))
    return Optimum(lower, lower if _closed(lower, upper) else upper)


def _closed(lower: float, upper: float) -> bool:
    return upper - lower <= _CLOSED * upper


def optimum_exceeds(instance: Instance, level: float, ceiling: Ceiling | None = None) -> bool:
    """Whether OPT > level, with no more work than it takes to tell. Undecided counts as no."""
    if ceiling and ceiling.at_most(instance, level):
        return False
    level *= 1 + _CLOSED
    for lower, upper in _bounds(instance, None):
        if lower > level or upper <= level:
            break
    return lower > level


def _bounds(instance: Instance, deadline: float | None) -> Iterator[tuple[float, float]]:
    """Ever tighter bounds on OPT, the cheapest first. With no deadline, after fixed work."""
    requests = instance._requests
    yield 0.0, float(requests.peak_reward[requests.kinds].sum())

    with postponed():  # only now, since CP-SAT takes a while to import
        from bothworlds.hindsight.integer import rounded, search

    whole = Packing.of(instance)
    # An action that never fits would loosen the bounds, and its size could drown the others.
    usable = whole.affordable()
    packing = whole if usable.all() else whole.restricted(np.zeros(len(usable)), usable)
    if deadline is None and instance.resources >= _WIDE and packing.size > _WIDE_SIZE:
        fractional, prices, _ = approximate(packing)
        yield 0.0, packing.dual(prices)
        plan = rounded(packing, fractional, packing.best_at(prices)[1])
        yield float(plan @ packing.rewards), math.inf
    solution = first_try(instance, whole) if packing is whole else solve_relaxation(packing)
    fractional, prices, _ = solution if deadline is None else _improved(solution, packing, deadline)
    best, worth = packing.best_at(prices)
    relaxed = packing.dual(prices, best)
    yield 0.0, relaxed

    lower, upper = float(rounded(packing, fractional, worth) @ packing.rewards), relaxed
    yield lower, upper

    # A better plan differs from `best` only in options worth less than the gap.
    free = worth <= upper - lower + _CLOSED * upper
    deadline, work = (math.inf, _SWITCH_WORK) if deadline is None else (deadline, math.inf)
    if _closed(lower, upper) or time.monotonic() >= deadline or not 0 < free.sum() <= _SEARCHABLE:
        return
    held = np.where(free, 0.0, best)
    remaining = packing.budget * SLACK - packing.spending(held)
    doubtful = replace(packing.restricted(best, free), budget=remaining)
    if doubtful.size > _SEARCHABLE_SIZE:
        return
    for found, bound in search(doubtful, deadline, work):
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
