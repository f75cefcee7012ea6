"""The obvious loops: nothing lazy, nothing pruned. The benchmarks compare with them."""

import numba
import numpy as np
from scipy import optimize, sparse

import bothworlds as bw
from bothworlds.arguments import Floats, Ints


@numba.njit
def descent(
    rewards: Floats, first: Ints, resources: Ints, amounts: Floats, budget: Floats
) -> float:
    """Mirror descent on sparse rows. It checks nothing and breaks no ties."""
    horizon, actions = rewards.shape
    prices, remaining, rate = 0 * budget, budget.copy(), budget / horizon
    earned, step = 0.0, horizon**-0.5
    for t in range(horizon):
        best, best_margin = -1, 0.0
        for k in range(actions):
            margin, affordable = rewards[t, k], True
            for use in range(first[t * actions + k], first[t * actions + k + 1]):
                margin -= prices[resources[use]] * amounts[use]
                affordable &= amounts[use] <= remaining[resources[use]]
            if affordable and margin > best_margin:
                best, best_margin = k, margin
        if best >= 0:
            earned += rewards[t, best]
            for use in range(first[t * actions + best], first[t * actions + best + 1]):
                remaining[resources[use]] -= amounts[use]
                prices[resources[use]] += step * amounts[use]
        for j in range(len(prices)):
            prices[j] = max(prices[j] - step * rate[j], 0.0)
    return earned


@numba.njit
def ten_by_five(rewards: Floats, use: Floats, budget: Floats, step: float) -> float:
    """The same, compiled for exactly 10 actions and 5 resources."""
    prices = np.zeros(5)
    remaining = budget.copy()
    rate = budget / len(rewards)
    earned = 0.0
    for t in range(len(rewards)):
        best, best_margin = -1, 0.0
        for k in range(10):
            margin, affordable = rewards[t, k], True
            for j in range(5):
                margin -= prices[j] * use[t, k, j]
                affordable &= use[t, k, j] <= remaining[j]
            if affordable and margin > best_margin:
                best, best_margin = k, margin
        earned += rewards[t, best] if best >= 0 else 0.0
        for j in range(5):
            used = use[t, best, j] if best >= 0 else 0.0
            remaining[j] -= used
            prices[j] = max(prices[j] + step * (used - rate[j]), 0.0)
    return earned


@numba.njit
def scan(chances: np.ndarray, margins: np.ndarray, kinds: Ints, hurdle: np.float32) -> int:
    """The least that looking at every candidate takes: a product and a comparison for each."""
    found = 0
    for kind in kinds:
        row, above = chances[kind], np.int32(0)
        for product in range(len(row)):
            above += np.int32(row[product] * margins[product] > hurdle)
        found += int(above)
    return found


def highs(rewards: Floats, use: sparse.csr_array, budget: Floats) -> float:
    """The LP as it stands, by SciPy's solver."""
    one_each = sparse.kron(sparse.eye(len(rewards)), np.ones((1, rewards.shape[1])))
    limits = np.append(budget, np.ones(len(rewards)))
    program = -rewards.ravel(), sparse.vstack([use.T, one_each]), limits
    return float(-optimize.linprog(*program, method="highs-ipm", options={"presolve": False}).fun)


class FiveLines:
    """Mirror descent for a service. It checks nothing, takes no lock and keeps no reward."""

    def __init__(self, budget: Floats, horizon: int) -> None:
        self.step = horizon**-0.5
        self.prices, self.left, self.rate = 0 * budget, budget.copy(), budget / horizon

    def choose(self, request: bw.Request, _: object = None) -> int | None:
        rewards, use = request[1:]
        margins = np.where((use <= self.left).all(axis=1), rewards - use @ self.prices, -1)
        used = use[best := margins.argmax()] * (sold := margins[best] > 0)
        self.left -= used
        self.prices = np.maximum(self.prices + self.step * (used - self.rate), 0)
        return int(best) if sold else None
