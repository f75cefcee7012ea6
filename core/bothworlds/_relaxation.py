"""The LP relaxation of a packing program, by sorting where that is enough and by GLOP elsewhere."""

import math
import time
from dataclasses import replace

import numpy as np
from ortools.linear_solver.python import model_builder_helper as glop
from scipy import sparse

from bothworlds._arrays import Floats
from bothworlds._loop.state import SLACK
from bothworlds._packing import Packing

_DIRECT = 4000  # larger programs are sifted
_STRICT = (
    "use_dual_simplex:true use_preprocessing:false "
    "primal_feasibility_tolerance:1e-11 dual_feasibility_tolerance:1e-11"
)
_LENIENT = "change_status_to_imprecise:false"  # callers check the answer themselves
_NUDGE = 1e-7  # relative growth of the budget that singles out one of many optimal duals


class SolverError(RuntimeError):
    """A solver gave no answer that could be verified."""


def solve_relaxation(packing: Packing, deadline: float = math.inf) -> tuple[Floats, Floats]:
    """A basic optimal plan and the optimal prices. Past the deadline, raises SolverError."""
    if not packing.rewards.any():
        return np.zeros(len(packing.rewards)), np.zeros(len(packing.budget))
    if len(packing.budget) == 1 and (np.diff(packing.group) > 0).all():
        return _by_sorting(packing)
    if len(packing.rewards) > _DIRECT and len(packing.room) > 40 * len(packing.budget):
        return _by_sifting(packing, deadline)
    return _by_simplex(packing, deadline)


def _by_sorting(packing: Packing) -> tuple[Floats, Floats]:
    """One resource, accept or decline: take the best reward per unit until the budget is gone."""
    use, budget = packing.use @ np.ones(1), packing.budget[0]
    density = np.divide(packing.rewards, use, out=np.full(len(use), np.inf), where=use > 0)
    order = np.argsort(-density)
    order = order[packing.rewards[order] > 0]
    spent = np.cumsum((use * packing.copies)[order], dtype=np.longdouble)
    whole = int(np.searchsorted(spent, budget * SLACK, side="right"))
    plan = np.zeros(len(use))
    plan[order[:whole]] = packing.copies[order[:whole]]
    if whole == len(order):
        return plan, np.zeros(1)
    split = order[whole]
    plan[split] = max(budget - (spent[whole - 1] if whole else 0), 0) / use[split]
    return plan, density[[split]]


def guess_prices(packing: Packing, deadline: float = math.inf, thinning: int = 4) -> Floats:
    """The optimal prices of a sample of the requests."""
    sampled = packing.group % thinning == 0
    sample = packing.restricted(np.zeros(len(sampled)), sampled)
    share = sample.room.sum() / packing.room.sum()
    return solve_relaxation(replace(sample, budget=packing.budget * share), deadline)[1]


def _by_sifting(packing: Packing, deadline: float) -> tuple[Floats, Floats]:
    """Guess prices from a sample, then solve only for the options that are close calls."""
    guess = guess_prices(packing, deadline)
    size = _DIRECT // 2
    while size < len(packing.rewards):
        plan, worth = packing.best_at(guess)
        free = worth <= np.partition(worth, size)[size]
        core = packing.restricted(plan, free)
        size *= 2
        if (core.budget >= 0).all():
            plan[free], prices = _by_simplex(core, deadline, packing.budget)
            bound = packing.dual(prices)
            if bound <= plan @ packing.rewards * (1 + 1e-12):
                return plan, prices
            if bound < packing.dual(guess):
                guess = prices
    return _by_simplex(packing, deadline)


def _by_simplex(
    packing: Packing, deadline: float, whole_budget: Floats | None = None
) -> tuple[Floats, Floats]:
    options, resources = packing.use.shape
    reward_unit = packing.rewards.max() or 1.0
    units = np.zeros(resources)
    np.maximum.at(units, packing.use.indices, packing.use.data)
    units[units == 0] = 1.0
    # A group needs a row only if its options' own bounds do not already keep it within its room.
    crowded = np.bincount(packing.group, packing.copies, len(packing.room)) > packing.room
    members = np.flatnonzero(crowded[packing.group])
    entries = packing.use.tocoo()
    rows = np.append(entries.col, resources - 1 + np.cumsum(crowded)[packing.group[members]])
    values = np.append(entries.data / units[entries.col], np.ones(len(members)))
    matrix = sparse.csr_matrix(
        (values, (rows, np.append(entries.row, members))), (resources + crowded.sum(), options)
    )

    def solve(budget: Floats) -> tuple[Floats, Floats, bool]:
        limits = np.append(budget / units, packing.room[crowded])
        model, solver = glop.ModelBuilderHelper(), glop.ModelSolverHelper("glop")
        model.fill_model_from_sparse_data(
            np.zeros(options),
            packing.copies,
            packing.rewards / reward_unit,
            np.full(len(limits), -np.inf),
            limits,
            matrix,
        )
        model.set_maximize(True)
        if deadline < math.inf:
            solver.set_time_limit_in_seconds(max(deadline - time.monotonic(), 1e-3))
        for parameters in (_STRICT, _LENIENT):
            solver.set_solver_specific_parameters(parameters)
            solver.solve(model)
            if solver.status() != glop.SolveStatus.ABNORMAL:
                break
        if solver.status() != glop.SolveStatus.OPTIMAL:
            raise SolverError(f"the LP solver stopped with status {solver.status().name}")
        plan = np.clip(solver.variable_values(), 0, packing.copies)
        prices = np.maximum(solver.dual_values()[:resources], 0) * reward_unit / units
        inside = ((plan > 1e-9) & (plan < packing.copies - 1e-9)).sum()
        return plan, prices, inside + (limits - matrix @ plan > 1e-9).sum() < len(limits)

    plan, prices, degenerate = solve(packing.budget)
    if degenerate:
        # Unequal nudges, so that two interchangeable resources do not leave a tie.
        reference = packing.budget if whole_budget is None else whole_budget
        nudge = _NUDGE * np.maximum(reference, units) * (1 + np.arange(resources) / resources / 16)
        _, lowest, _ = solve(packing.budget + nudge)
        if packing.dual(lowest) <= packing.dual(prices) * (1 + 1e-12):
            prices = lowest
    return plan, prices
