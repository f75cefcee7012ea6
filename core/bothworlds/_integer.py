"""Whole plans for a packing program: by rounding the LP, and by CP-SAT."""

import math

import numpy as np
from ortools.sat.python import cp_model

from bothworlds._arrays import Floats
from bothworlds._loop.state import SLACK
from bothworlds._packing import Packing

_FILL = 2000  # how many options the greedy fill looks at
_BITS = 2.0**50  # scaled sums stay below this, well within int64 and exact in float64


def rounded(packing: Packing, fractional: Floats, worth: Floats) -> Floats:
    """Round down, then fill what is left with the options that lose least."""
    plan: Floats = np.floor(fractional + 1e-9)
    if not packing.allows(plan):
        plan = np.floor(fractional * (1 - 1e-9))
    left = packing.budget * SLACK - packing.spending(plan)
    room = packing.room - np.bincount(packing.group, plan, len(packing.room))
    candidates = np.flatnonzero(
        (room[packing.group] > 0) & (plan < packing.copies) & (packing.rewards > 0)
    )
    filled, use = plan.copy(), packing.use
    for option in candidates[np.argsort(worth[candidates], kind="stable")[:_FILL]]:
        entries, group = slice(*use.indptr[option : option + 2]), packing.group[option]
        resources, amounts = use.indices[entries], use.data[entries]
        affordable = np.floor(left[resources] / amounts).min(initial=math.inf)
        more = max(min(affordable, room[group], packing.copies[option] - plan[option]), 0)
        filled[option] += more
        room[group] -= more
        left[resources] -= more * amounts
    return next(p for p in (filled, plan, np.zeros(len(plan))) if packing.allows(p))


def search(
    packing: Packing, slack: Floats, seconds: float, work: float
) -> tuple[Floats | None, float]:
    """CP-SAT's best plan, if any, and its upper bound, with the budget stretched by `slack`.

    Scaling to integers rounds consumption down and rewards up, so the bound is safe and the
    plan needs checking. `work` is a limit that, unlike `seconds`, is the same on every machine.
    """
    model = cp_model.CpModel()
    takes = [model.new_int_var(0, int(copies), "") for copies in packing.copies]
    columns = packing.use.tocsc()
    for j, budget in enumerate(packing.budget + slack):
        entries = slice(*columns.indptr[j : j + 2])
        options, amounts = columns.indices[entries], columns.data[entries]
        if amounts @ packing.copies[options] > budget:
            weights, scale = _integers(amounts, packing.copies[options], np.floor)
            total = cp_model.LinearExpr.weighted_sum([takes[o] for o in options], weights)
            model.add(total <= math.floor(budget * scale * SLACK))
    starts = np.searchsorted(packing.group, np.arange(len(packing.room) + 1))
    for group, room in enumerate(packing.room):
        model.add(cp_model.LinearExpr.sum(takes[starts[group] : starts[group + 1]]) <= int(room))
    weights, scale = _integers(packing.rewards, packing.copies, np.ceil)
    model.maximize(cp_model.LinearExpr.weighted_sum(takes, weights))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.max_deterministic_time = work
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return None, -math.inf
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, math.inf
    return np.array([solver.value(take) for take in takes], float), (
        solver.best_objective_bound / scale
    )


def _integers(values: Floats, copies: Floats, rounding: np.ufunc) -> tuple[list[int], float]:
    """Scale by a power of ten if that is exact, and otherwise as finely as is safe."""
    largest = _BITS / max(float(values @ copies), 1e-200)
    for digits in range(10):
        scaled = values * 10.0**digits
        if 10.0**digits <= largest and np.allclose(scaled, scaled.round(), 2.0**-51, 0):
            return scaled.round().astype(np.int64).tolist(), 10.0**digits
    scale = 2.0 ** math.floor(math.log2(largest))
    return rounding(values * scale).astype(np.int64).tolist(), scale
