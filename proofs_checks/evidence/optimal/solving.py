"""The best that any online algorithm can do: a DP for i.i.d. requests, an LP for scenario trees."""

import math
from collections.abc import Sequence
from fractions import Fraction

import bothworlds as bw
from bothworlds_kit.arrays import Floats
from bothworlds_kit.deferred import np, optimize, stats
from proofs_checks.evidence.optimal import bounds
from proofs_checks.evidence.optimal.bounds import Multipliers, Scenario

_SECONDS = 60  # for an LP of a few dozen rows; running out makes its check inconclusive


def best_online_regret(
    rewards: Sequence[float], chances: Sequence[float], horizon: int, units: int
) -> float:
    """Expected regret of the best policy that knows the distribution, for one unit a request."""
    value = np.zeros(units + 1)  # by units left
    for _ in range(horizon):
        unit_worth = np.diff(value)
        for reward, chance in zip(rewards, chances, strict=True):
            value[1:] += chance * np.maximum(reward - unit_worth, 0)
    return expected_optimum(rewards, chances, horizon, units) - float(value[-1])


def expected_optimum(
    rewards: Sequence[float], chances: Sequence[float], horizon: int, units: int
) -> float:
    """Each rise between reward levels is earned min(units, requests above it) times."""
    order = np.argsort(rewards)
    rises = np.diff(np.take(rewards, order), prepend=0)
    above = np.minimum(np.cumsum(np.take(chances, order)[::-1])[::-1], 1)
    return float(stats.binom.sf(np.arange(units)[:, None], horizon, above).sum(axis=0) @ rises)


def best_level(scenarios: Sequence[Scenario]) -> tuple[float, Multipliers]:
    """The largest z for which some randomised online algorithm meets every scenario's demand,
    and the LP's dual solution, from which `bounds.ceiling` recomputes that bound exactly.

    Budgets bind in expectation only, which can only favour the algorithm.
    """
    stretches = bounds.stretches(scenarios)
    columns = [(index, action) for index, s in enumerate(stretches) for action in s.menu]
    count = len(scenarios)
    resources = len(scenarios[0].problem.budget)
    demand = np.zeros((count, len(columns) + 1))
    spending = np.zeros((count, resources, len(columns) + 1))
    occupancy = np.zeros((len(stretches), len(columns) + 1))
    for column, (index, action) in enumerate(columns):
        members = list(stretches[index].members)
        demand[members, column] = -float(action.reward)
        spending[members, :, column] = np.array(action.use, float)
        occupancy[index, column] = 1
    demand[:, -1] = [float(s.slope) for s in scenarios]
    limits = [-s.floor for s in scenarios] + [b for s in scenarios for b in s.problem.budget]
    solution = optimize.linprog(
        np.append(np.zeros(len(columns)), -1),
        np.vstack([demand, *spending, occupancy]),
        np.array(limits + [s.length for s in stretches], float),
        bounds=[(0, None)] * len(columns) + [(None, None)],
        options={"time_limit": _SECONDS},
    )
    if solution.status != 0:
        raise bw.SolverError(f"the scenario tree's LP was not solved: {solution.message}")
    duals = -solution.ineqlin.marginals
    prices = duals[count : count * (resources + 1)].reshape(count, resources)
    weights = duals[:count]
    scale = weights[weights > 0].min()  # the bound ignores it, and the fractions stay short
    multipliers = Multipliers(_exact(weights / scale), [_exact(p / scale) for p in prices])
    if not math.isclose(bounds.ceiling(scenarios, multipliers), -solution.fun, abs_tol=1e-6):
        raise bw.SolverError("the scenario tree's dual solution does not match its value")
    return -solution.fun, multipliers


def _exact(values: Floats) -> tuple[Fraction, ...]:
    return tuple(Fraction(max(value, 0)).limit_denominator(10**6) for value in values)
