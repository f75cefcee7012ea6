"""The LP relaxation of a packing program, by sorting where that is enough and by GLOP elsewhere."""

import math
import time
from dataclasses import replace

import numpy as np
from ortools.linear_solver.python import model_builder_helper as glop
from scipy import sparse

from bothworlds.arguments import Floats
from bothworlds.engine.state import SLACK
from bothworlds.hindsight.interrupts import interruptible
from bothworlds.hindsight.packing import Packing

_DIRECT = 4000  # larger programs are sifted
_STRICT = (
    "use_preprocessing:false primal_feasibility_tolerance:1e-11 dual_feasibility_tolerance:1e-11"
)
_ATTEMPTS = (
    f"{_STRICT} use_dual_simplex:true",
    f"{_STRICT} use_scaling:false",
    "use_scaling:false change_status_to_imprecise:false",  # callers check the answer themselves
)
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


def checked_value(packing: Packing, plan: Floats, prices: Floats) -> float:
    """The LP's value, if the plan and the prices confirm each other."""
    value = packing.dual(prices)
    if abs(value - plan @ packing.rewards) > 1e-7 * value:
        raise SolverError(f"the LP's plan earns {plan @ packing.rewards}, but its dual is {value}")
    return value


def _by_sorting(packing: Packing) -> tuple[Floats, Floats]:
    """One resource, accept or decline: take the best reward per unit until the budget is gone."""
    use, budget = packing.use @ np.ones(1), packing.budget[0]
    density = np.divide(packing.rewards, use, out=np.full(len(use), np.inf), where=use > 0)
    order = np.argsort(-density)
    order = order[packing.rewards[order] > 0]
    spent = _running_sums((use * packing.copies)[order])
    whole = int(np.searchsorted(spent, budget * SLACK, side="right"))
    plan = np.zeros(len(use))
    plan[order[:whole]] = packing.copies[order[:whole]]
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
    reference = packing.budget if whole_budget is None else whole_budget
    entries = packing.use.tocoo()
    # An option counts in units of the share of it that fits, so that all numbers are of order 1.
    fitting, shares = reference[entries.col] / entries.data, np.ones(options)
    np.minimum.at(shares, entries.row, fitting)
    most = np.where(shares == 1, packing.copies, 2.0 * (shares > 0))
    amounts, rewards = entries.data * shares[entries.row], packing.rewards * shares
    reward_unit = rewards.max() or 1.0
    units = np.zeros(resources)
    np.maximum.at(units, entries.col, amounts)
    units[units == 0] = 1.0
    # A group needs a row only if its options' own bounds do not already keep it within its room.
    crowded = np.bincount(packing.group, packing.copies, len(packing.room)) > packing.room
    members = np.flatnonzero(crowded[packing.group])
    rows = np.append(entries.col, resources - 1 + np.cumsum(crowded)[packing.group[members]])
    values = np.append(amounts / units[entries.col], shares[members])
    matrix = sparse.csr_matrix(
        (_significant(values), (rows, np.append(entries.row, members))),
        (resources + crowded.sum(), options),
    )
    tightest = (fitting == shares[entries.row]) & (fitting < 1)

    def solve(budget: Floats) -> tuple[Floats, Floats, bool]:
        # The solver refuses huge numbers, and any budget beyond all demand has the same effect.
        limits = np.append(np.minimum(budget / units, 2 * most.sum() + 1), packing.room[crowded])
        taken, duals = _glop(_significant(rewards / reward_unit), matrix, limits, most, deadline)
        inside = ((taken > 1e-9) & (taken < most - 1e-9)).sum()
        degenerate = inside + (limits - matrix @ taken > 1e-9).sum() < len(limits)
        prices, room_prices = duals[:resources] * reward_unit / units, np.zeros(len(crowded))
        room_prices[crowded] = duals[resources:] * reward_unit
        # The solver may overlook an option of which next to nothing fits. Price that one out.
        gains = packing.rewards - packing.use @ prices - room_prices[packing.group]
        rises = np.zeros(resources)
        np.maximum.at(rises, entries.col[tightest], (gains[entries.row] / entries.data)[tightest])
        return taken * shares, prices + rises, degenerate

    plan, prices, degenerate = solve(packing.budget)
    if degenerate:
        # Unequal nudges, so that two interchangeable resources do not leave a tie.
        nudge = _NUDGE * np.maximum(reference, units) * (1 + np.arange(resources) / resources / 16)
        _, lowest, _ = solve(packing.budget + nudge)
        if packing.dual(lowest) <= packing.dual(prices) * (1 + 1e-12):
            prices = lowest
    return plan, prices


def _significant(values: Floats) -> Floats:
    """Drop what is below the rounding of 1, since it only upsets the solver's own scaling."""
    return np.where(values < 1e-16, 0.0, values)


def _glop(
    rewards: Floats, matrix: sparse.csr_matrix, limits: Floats, most: Floats, deadline: float
) -> tuple[Floats, Floats]:
    """Maximise rewards · x for matrix x <= limits and 0 <= x <= most. Returns x and the duals."""
    model = glop.ModelBuilderHelper()
    solver = glop.ModelSolverHelper("glop")
    no_floor = np.full(len(limits), -np.inf)
    model.fill_model_from_sparse_data(np.zeros(len(most)), most, rewards, no_floor, limits, matrix)
    model.set_maximize(True)
    pivots = 1000 + 20 * sum(matrix.shape)  # on nearly equal options it can go round for ever
    for parameters in _ATTEMPTS:
        if deadline < math.inf:
            solver.set_time_limit_in_seconds(max(deadline - time.monotonic(), 1e-3))
        solver.set_solver_specific_parameters(f"{parameters} max_number_of_iterations:{pivots}")
        interruptible(lambda: solver.solve(model), solver.interrupt_solve)
        if solver.status() == glop.SolveStatus.OPTIMAL:
            taken = np.clip(solver.variable_values(), 0, most)
            duals = np.maximum(solver.dual_values(), 0)
            bound = limits @ duals + most @ np.maximum(rewards - duals @ matrix, 0)
            if abs(bound - rewards @ taken) <= 1e-9 * max(bound, 1) or parameters == _ATTEMPTS[-1]:
                return taken, duals
    raise SolverError(f"the LP solver stopped with status {solver.status().name}")
