"""Whole plans for a packing program: by rounding the LP, and by CP-SAT.

With coefficients in the billions, CP-SAT calls plans optimal that are not (or-tools 5293). So it
never sees one above `BASE`: longer numbers are split into digits, as in long addition.
"""

import math
import time
from collections.abc import Iterator, Sequence

import numpy as np
from ortools.sat.python import cp_model

from bothworlds.arguments import Floats
from bothworlds.engine.state import SLACK
from bothworlds.hindsight.packing import Packing
from bothworlds.interrupts import interruptible

BASE = 2**24
_DIGITS = 3  # every bit of any amount above 2^-19 of the largest
_FILL = 2000  # how many options the greedy fill looks at


def rounded(packing: Packing, fractional: Floats, worth: Floats) -> Floats:
    """Round down, then fill what is left with the options that lose least."""
    plan: Floats = np.floor(fractional + 1e-9)
    remaining = packing.budget * SLACK - packing.spending(plan)
    if remaining.min() < 0:
        plan = np.floor(fractional * (1 - 1e-9))
        remaining = packing.budget * SLACK - packing.spending(plan)
    room = packing.room - np.bincount(packing.group, plan, len(packing.room))
    candidates = np.flatnonzero(
        (room[packing.group] > 0) & (plan < packing.copies) & (packing.rewards > 0)
    )
    if len(candidates) > _FILL:
        candidates = candidates[worth[candidates] <= np.partition(worth[candidates], _FILL)[_FILL]]
    filled, use = plan.copy(), packing.use
    for option in candidates[np.argsort(worth[candidates], kind="stable")[:_FILL]]:
        entries, group = slice(*use.indptr[option : option + 2]), packing.group[option]
        resources, amounts = use.indices[entries], use.data[entries]
        affordable = np.floor(remaining[resources] / amounts).min(initial=math.inf)
        more = max(min(affordable, room[group], packing.copies[option] - plan[option]), 0)
        filled[option] += more
        room[group] -= more
        remaining[resources] -= more * amounts
    return next(p for p in (filled, plan, np.zeros(len(plan))) if packing.allows(p))


def search(packing: Packing, deadline: float, work: float) -> Iterator[tuple[Floats, float]]:
    """Ever better plans from CP-SAT, each with an upper bound.

    Consumption is rounded down and rewards up, so a bound is safe and a plan needs checking.
    `work` limits each solve and, unlike the deadline, is the same on every machine.
    """
    # One digit of consumption is much the faster, and nearly always enough.
    for digits in (1, _DIGITS):
        for plan, bound in _maximise(packing, digits, deadline, work):
            yield plan, bound
            if not packing.allows(plan):
                break
        else:
            return


def _maximise(
    packing: Packing, digits: int, deadline: float, work: float
) -> Iterator[tuple[Floats, float]]:
    """Solve for the rewards' first digit, then for one more each time."""
    model, takes = _constraints(packing, digits)
    rewards, scale = _integers(packing.rewards, np.ceil, _DIGITS)
    unit = _leading_unit(rewards)
    coarse = [-(-reward // unit) for reward in rewards]
    # The rewards rounded up to whole units add up to offset + objective.
    offset, objective = 0, _total(takes, coarse)
    while True:
        model.maximize(objective)
        solver = _solver(deadline, work)
        status = interruptible(lambda: solver.solve(model), solver.stop_search)  # noqa: B023
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return
        plan = [solver.value(take) for take in takes]
        bound = offset + math.ceil(solver.best_objective_bound)
        yield np.array(plan, float), bound * unit / scale
        if status != cp_model.OPTIMAL or unit == 1:
            return

        # A better plan is at most a few units short of this bound. The next digit decides.
        earned = sum(count * reward for count, reward in zip(plan, rewards, strict=True))
        short = model.new_int_var(0, bound - earned // unit, "")
        model.add(objective + short == bound - offset)
        unit //= BASE
        finer = [-(-reward // unit) for reward in rewards]
        excess = [BASE * old - new for old, new in zip(coarse, finer, strict=True)]
        offset, objective = BASE * bound, -BASE * short - _total(takes, excess)
        coarse = finer
        model.clear_hints()
        for take, count in zip(takes, plan, strict=True):
            model.add_hint(take, count)


def _solver(deadline: float, work: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.parameters.presolve_inclusion_work_limit = 0  # the step that goes wrong
    solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0)
    solver.parameters.max_deterministic_time = work
    return solver


def _constraints(packing: Packing, digits: int) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    model = cp_model.CpModel()
    takes = [model.new_int_var(0, int(copies), "") for copies in packing.copies]
    starts = np.searchsorted(packing.group, np.arange(len(packing.room) + 1))
    for group, room in enumerate(packing.room):
        model.add(cp_model.LinearExpr.sum(takes[starts[group] : starts[group + 1]]) <= int(room))
    columns = packing.use.tocsc()
    for j, budget in enumerate(packing.budget):
        entries = slice(*columns.indptr[j : j + 2])
        options, amounts = columns.indices[entries], columns.data[entries]
        if amounts @ packing.copies[options] < budget * (1 - 1e-9):
            continue  # it cannot run out
        weights, scale = _integers(amounts, np.floor, digits)
        limit = math.floor(budget * scale)
        users = [takes[option] for option in options]
        carried: cp_model.IntVar | int = 0
        while max(weights, default=0) > BASE:
            carry = model.new_int_var(0, int(packing.copies[options].sum()), "")
            last = _total(users, [weight % BASE for weight in weights])
            model.add(last + carried <= limit % BASE + BASE * carry)
            weights = [weight // BASE for weight in weights]
            limit = limit // BASE
            carried = carry
        model.add(_total(users, weights) + carried <= limit)
    return model, takes


def _total(takes: Sequence[cp_model.IntVar], weights: Sequence[int]) -> cp_model.LinearExpr:
    return cp_model.LinearExpr.weighted_sum(takes, weights)


def _leading_unit(numbers: Sequence[int]) -> int:
    unit = 1
    while max(numbers) > BASE * unit:
        unit *= BASE
    return unit


def _integers(values: Floats, rounding: np.ufunc, digits: int) -> tuple[list[int], float]:
    """Scale by a power of ten if that gives single digits, and else to fill so many."""
    largest = float(values.max(initial=0))
    for power in range(10):
        scaled = values * 10.0**power
        if scaled.max(initial=0) <= BASE and np.allclose(scaled, scaled.round(), 2.0**-51, 0):
            return [int(value) for value in scaled.round()], 10.0**power
    scale = min(BASE**digits / 2.0 ** math.frexp(largest)[1], 2.0**1023)
    return [int(value) for value in rounding(values * scale)], scale
