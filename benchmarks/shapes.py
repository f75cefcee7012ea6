"""The benchmark's inputs. We mended the code on the first kind alone, and held the second back."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import peers
from scipy import sparse

import bothworlds as bw
from bothworlds.arguments import Floats


@dataclass
class Menus:
    rewards: Floats  # (requests, actions)
    use: sparse.csr_array  # (requests * actions, resources)
    crowd: int = 1  # requests in a period

    def __post_init__(self) -> None:
        self.request = np.arange(self.rewards.size) // self.rewards.shape[1]
        self.horizon = len(self.rewards) // self.crowd
        self.budget = np.ceil(self.use.sum(axis=0) / self.rewards.shape[1] / 3) + 1

    def build(self) -> bw.Instance:
        rows = self.request // self.crowd, self.rewards.ravel(), self.use
        return bw.Instance.from_rows(*rows, self.budget, self.horizon, requests=self.request)

    def loop(self) -> float:
        use = self.use
        return peers.descent(self.rewards, use.indptr, use.indices, use.data, self.budget)

    @cached_property
    def dense(self) -> Floats:
        return np.asarray(self.use.toarray().reshape(*self.rewards.shape, -1))

    @cached_property
    def instance(self) -> bw.Instance:
        return self.build()

    @cached_property
    def prices(self) -> Floats:
        return bw.relaxation(
            self.instance.window(0, min(self.horizon, 500)), time_limit=None
        ).prices


def _of(rewards: Floats, use: Floats, crowd: int = 1) -> Menus:
    return Menus(rewards, sparse.csr_array(use.reshape(rewards.size, -1) * 1.0), crowd)


def _scattered(rng: np.random.Generator, amounts: Floats, resources: int) -> sparse.csr_array:
    rows, columns = np.indices(amounts.shape)[0].ravel(), rng.integers(resources, size=amounts.size)
    return sparse.csr_array((amounts.ravel(), (rows, columns)), (len(amounts), resources))


def _network(rng: np.random.Generator, n: int) -> Menus:
    kinds, legs = rng.integers(40, size=n), rng.random((40, 8)) < 0.25
    return _of(rng.integers(1, 9, (40, 1))[kinds] * 50.0, legs[kinds])


def _bids(rng: np.random.Generator, n: int) -> Menus:
    bids = rng.integers(1, 10, (n // 10, 7)) / 10
    return Menus(bids, _scattered(rng, bids.reshape(-1, 1), 100), crowd=10)


# Each has about n amounts.
Shapes = dict[str, Callable[[np.random.Generator, int], Menus]]
TUNED_ON: Shapes = {
    "unit": lambda rng, n: _of(rng.random((n, 1)), np.ones(n)),
    "dense": lambda rng, n: _of(rng.random((n // 20, 10)), rng.random((n // 20, 10, 5))),
    "0 or 1": lambda rng, n: _of(rng.random((n // 20, 10)), rng.random((n // 20, 10, 5)) < 0.6),
    "wide": lambda rng, n: Menus(
        rng.random((n // 20, 4)), _scattered(rng, rng.random((n // 20 * 4, 3)), 300)
    ),
}
HELD_BACK: Shapes = {
    "tied": lambda rng, n: _of(rng.integers(1, 4, (n, 1)) * 1.0, np.ones(n)),
    "network": _network,
    "long": lambda rng, n: _of(rng.lognormal(size=(n // 200, 100)), rng.random((n // 200, 100, 2))),
    "bids": _bids,
}
