"""Whole runs beside their peers. Within each group, pytest-benchmark prints the ratios."""

from functools import partial

import numba
import numpy as np
import peers
import pytest

import bothworlds as bw
from bothworlds.support.built_in import BUILT_IN

PERIODS = 200_000


@pytest.mark.benchmark(group="mirror descent: 10 actions, 5 resources")
@pytest.mark.parametrize("loop", ["default step", "given step", "compiled peer", "NumPy peer"])
def test_menus(benchmark, loop):
    rng, budget, step = np.random.default_rng(0), np.full(5, PERIODS / 4), PERIODS**-0.5
    arrays = rng.random((PERIODS, 10)), rng.random((PERIODS, 10, 5)), budget
    instance = bw.Instance.from_arrays(*arrays)
    work = {
        "default step": lambda: bw.run(bw.MirrorDescent(0), instance).reward,
        "given step": lambda: bw.run(bw.MirrorDescent(0, step), instance).reward,
        "compiled peer": partial(numba.njit(peers.ten_by_five), *arrays, step),
        "NumPy peer": partial(peers.menus, *arrays, step),
    }
    work[loop]()
    tolerance = 0.01 if loop == "default step" else 1e-9
    assert benchmark(work[loop]) == pytest.approx(work["given step"](), rel=tolerance)


@pytest.mark.benchmark(group="Figure 3's SA: 5,000 products, 200 kinds of customer")
@pytest.mark.parametrize("purchases", ["sampled", "expected", "bare scan"])
def test_shop(benchmark, purchases):
    rng, passes = np.random.default_rng(0), len(bw.GridRule.DEFAULT_STEPS) + 1
    chances, prices = rng.beta(0.6, 6, (200, 5000)), rng.uniform(0.05, 1, 5000)
    arrivals = rng.integers(200, size=10_000)
    if purchases == "bare scan":
        short = chances.astype(np.float32), prices.astype(np.float32)
        work = partial(numba.njit(peers.scan), *short, arrivals.repeat(passes), np.float32(0.3))
    else:
        draws = rng.random((10_000, 3)) if purchases == "sampled" else None
        shop = bw.Instance.from_assortments(
            chances, prices, np.full(5000, 2), arrivals=arrivals, size=3, draws=draws
        )
        work = partial(bw.run, bw.StochasticArrival(prices / 4, rule=bw.GridRule()), shop)
    benchmark.pedantic(work, rounds=3, warmup_rounds=1)


POLICIES = {
    **{name: make(0.45, 0) for name, make in BUILT_IN.items()},
    "shield": bw.Shielded(bw.Paced(0.45), 0.45),
    "blend": bw.Blend([bw.Greedy(0.45), bw.MirrorDescent(0)], [0.5, 0.5]),
    "guard": bw.Guarded(bw.MirrorDescent(0), 0.45),
}


def unit_requests(horizon):
    rewards = np.random.default_rng(0).random((horizon, 1))
    return bw.Instance.from_arrays(rewards, np.ones((horizon, 1, 1)), [horizon // 2])


@pytest.mark.parametrize("horizon", [300_000, 3_000_000])
@pytest.mark.parametrize("name", POLICIES)
def test_growth(benchmark, name, horizon):
    benchmark.group = f"{name} on unit requests, at ten times the size"
    benchmark.pedantic(bw.run, (POLICIES[name], unit_requests(horizon)), rounds=3, warmup_rounds=1)


@pytest.mark.benchmark(group="building and OPT, at ten times the size")
@pytest.mark.parametrize("horizon", [300_000, 3_000_000])
def test_optimum(benchmark, horizon):
    benchmark.pedantic(lambda: bw.offline_optimum(unit_requests(horizon)), rounds=2)
