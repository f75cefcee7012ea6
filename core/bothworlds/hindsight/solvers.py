"""A packing program in numbers of order 1, and OR-Tools' two LP solvers on it.

A `deadline` of None stands for a fixed amount of work, which is the same on every machine.
"""

import math
import time

import numpy as np
from ortools.linear_solver.python import model_builder_helper as helper
from scipy import sparse

from bothworlds.arguments import Floats
from bothworlds.hindsight.packing import Packing
from bothworlds.interrupts import interruptible

LOADABLE = 3_000_000  # entries of a program that a solver takes in within seconds and a gigabyte
_LOADED_IN_A_SECOND = 200_000  # so a caller who waits longer may hand it more
_STRICT = (
    "use_preprocessing:false primal_feasibility_tolerance:1e-11 dual_feasibility_tolerance:1e-11"
)
_DUAL, _PRIMAL = f"{_STRICT} use_dual_simplex:true", f"{_STRICT} use_scaling:false"
_LAX = "use_scaling:false change_status_to_imprecise:false"  # callers check the answer themselves
_WORK = 5.0, 0.5, 0.5  # for each attempt, in GLOP's deterministic seconds
_ENTRIES_VISITED = 2 * 10**8  # by all of PDLP's iterations
_MANY = 2.0**20  # so many copies of a request are better counted as one lot


class Unsolved(Exception):
    """The simplex method failed, or ran out of time or work."""


def check_loadable(packing: Packing, deadline: float | None) -> None:
    seconds = 0.0 if deadline is None else deadline - time.monotonic()
    if seconds < 0 or packing.size > max(LOADABLE, seconds * _LOADED_IN_A_SECOND):
        raise Unsolved


class Program:
    """Maximise rewards · x for matrix x <= limits and 0 <= x <= most.

    An option counts in units of one copy, or of as much of it as exists and fits `reference`.
    """

    def __init__(self, packing: Packing, reference: Floats) -> None:
        self.packing = packing
        options, resources = packing.use.shape
        self.entries = entries = packing.use.tocoo()
        copy = np.where((packing.copies >= 1) & (packing.copies < _MANY), 1.0, packing.copies)
        fitting, self.shares = reference[entries.col] / entries.data, copy.copy()
        np.minimum.at(self.shares, entries.row, fitting)
        self.tightest = (fitting == self.shares[entries.row]) & (fitting < copy[entries.row])
        # Where a resource allows one unit, a bound of two leaves the price to that resource.
        self.most = np.divide(packing.copies, self.shares, np.zeros(options), where=self.shares > 0)
        self.most[(self.shares < copy) & (self.most > 2)] = 2.0

        amounts, rewards = entries.data * self.shares[entries.row], packing.rewards * self.shares
        self.reward_unit = rewards.max() or 1.0
        self.rewards = _significant(rewards / self.reward_unit)
        self.units = np.zeros(resources)
        np.maximum.at(self.units, entries.col, amounts)
        self.units[self.units == 0] = 1.0

        # A group needs a row only if its options' own bounds do not keep it within its room.
        self.crowded = np.bincount(packing.group, packing.copies, len(packing.room)) > packing.room
        members = np.flatnonzero(self.crowded[packing.group])
        whole = packing.copies >= packing.room[packing.group]
        self.bound_is_implied = self.crowded[packing.group] & whole
        places = np.cumsum(self.crowded)[packing.group[members]] - 1
        self.room_units = np.ones(self.crowded.sum())
        self.room_units[places] = copy[members]
        values = np.append(amounts / self.units[entries.col], (self.shares / copy)[members])
        cells = np.append(entries.col, resources + places), np.append(entries.row, members)
        shape = resources + len(self.room_units), options
        self.matrix = sparse.csr_matrix((_significant(values), cells), shape)

    def limits(self, budget: Floats) -> Floats:
        # The solver refuses huge numbers, and any budget beyond all demand has the same effect.
        budget = np.minimum(budget / self.units, 2 * self.most.sum() + 1)
        return np.append(budget, self.packing.room[self.crowded] / self.room_units)

    def prices(self, duals: Floats) -> Floats:
        packing, entries, resources = self.packing, self.entries, len(self.units)
        prices = duals[:resources] * self.reward_unit / self.units
        room_prices = np.zeros(len(packing.room))
        room_prices[self.crowded] = duals[resources:] * self.reward_unit / self.room_units
        # The solver may overlook an option of which next to nothing fits. Price that one out.
        gains = packing.rewards - packing.use @ prices - room_prices[packing.group]
        rises, tightest = np.zeros(resources), self.tightest
        np.maximum.at(rises, entries.col[tightest], (gains[entries.row] / entries.data)[tightest])
        return np.asarray(prices + rises)

    def by_simplex(
        self, budget: Floats, deadline: float | None, *, tied: bool
    ) -> tuple[Floats, Floats, bool]:
        """A basic optimal plan, its prices, and whether other prices may be optimal too.

        The dual method is much the faster, unless most options are `tied`, as bids are.
        """
        methods = (_PRIMAL, _DUAL, _LAX) if tied else (_DUAL, _PRIMAL, _LAX)
        limits, most, matrix = self.limits(budget), self.most, self.matrix
        model = self._model(limits)
        pivots = 1000 + 20 * sum(matrix.shape)  # on nearly equal options it can go round for ever
        for method, work in zip(methods, _WORK, strict=True):
            check_loadable(self.packing, deadline)
            solver = helper.ModelSolverHelper("glop")
            settings = f"{method} max_number_of_iterations:{pivots}"
            if deadline is None:
                settings += f" max_deterministic_time:{work}"
            elif deadline < math.inf:
                solver.set_time_limit_in_seconds(max(deadline - time.monotonic(), 1e-3))
            _solve(solver, model, settings)
            if solver.status() != helper.SolveStatus.OPTIMAL:
                continue
            taken = np.clip(solver.variable_values(), 0, most)
            duals = np.maximum(solver.dual_values(), 0)
            bound = limits @ duals + most @ np.maximum(self.rewards - duals @ matrix, 0)
            if abs(bound - self.rewards @ taken) > 1e-9 * max(bound, 1) and method != _LAX:
                continue
            inside = ((taken > 1e-9) & ((taken < most - 1e-9) | self.bound_is_implied)).sum()
            degenerate = inside + (limits - matrix @ taken > 1e-9).sum() < len(limits)
            return taken * self.shares, self.prices(duals), degenerate
        raise Unsolved

    def by_gradients(self, most: int = 10_000) -> tuple[Floats, Floats]:
        """A plan and prices near the optimum, by PDLP. The plan may overspend a little."""
        limits, solver = self.limits(self.packing.budget), helper.ModelSolverHelper("pdlp")
        iterations = min(_ENTRIES_VISITED // self.packing.size, most)
        _solve(solver, self._model(limits), f"termination_criteria{{iteration_limit:{iterations}}}")
        taken, duals = np.zeros(len(self.most)), np.zeros(len(limits))
        if solver.has_response() and len(solver.variable_values()):
            taken = np.clip(np.nan_to_num(solver.variable_values()), 0, self.most)
            duals = np.maximum(np.nan_to_num(solver.dual_values()), 0)
        return taken * self.shares, self.prices(duals)

    def _model(self, limits: Floats) -> helper.ModelBuilderHelper:
        model = helper.ModelBuilderHelper()
        zeros, no_floor = np.zeros(len(self.most)), np.full(len(limits), -np.inf)
        model.fill_model_from_sparse_data(
            zeros, self.most, self.rewards, no_floor, limits, self.matrix
        )
        model.set_maximize(True)
        return model


def _solve(
    solver: helper.ModelSolverHelper, model: helper.ModelBuilderHelper, settings: str
) -> None:
    solver.set_solver_specific_parameters(settings)
    interruptible(lambda: solver.solve(model), solver.interrupt_solve)


def _significant(values: Floats) -> Floats:
    """Drop what is below the rounding of 1, since it only upsets the solver's own scaling."""
    return np.where(values < 1e-16, 0.0, values)
