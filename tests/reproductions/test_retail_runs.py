"""The Main Algorithm as Figure 3 runs it, against independent answers."""

import numpy as np
import plain
import pytest
from scipy import stats

import bothworlds as bw
from reproductions.retail import window
from reproductions.retail.design import Direction


@pytest.mark.parametrize("direction", Direction)
def test_the_switch_is_a_one_sided_t_test(direction):
    side, outcomes = {"fewer": "less", "more": "greater"}[direction], set()
    for seed in range(60):
        busy = np.random.default_rng(seed).random((30, 20)) < 0.5
        past = bw.Instance.from_menus([[(1, [1])]], [1], arrivals=busy.ravel() - 1)
        counts = busy.sum(axis=1)
        expected = (
            stats.ttest_1samp(counts[-5:], counts[:-5].mean(), alternative=side).pvalue < 0.05
        )
        assert window.ArrivalTest(20, direction)(past, 0) == expected
        assert not window.ArrivalTest(20, direction)(past.window(0, 400), 0)  # the burn-in
        outcomes.add(bool(expected))
    assert outcomes == {True, False}


@pytest.mark.parametrize(("every", "products"), [(1, 60), (7, 60), (1, 200)])
def test_pruning_and_lazy_prices_decide_as_the_plain_loop_does(every, products):
    """The whole Main Algorithm, replays and all, against dense loops that skip nothing."""
    rng, days, slots = np.random.default_rng(every), 4, 150
    chances, stock = rng.random((9, products)) ** 2, rng.integers(0, 14, products).astype(float)
    tags = rng.uniform(1, 2, (days, products)) * (rng.random((days, products)) < 0.8)
    arrivals = np.where(rng.random(days * slots) < 0.4, rng.integers(9, size=days * slots), -1)
    draws, day = rng.random(((arrivals >= 0).sum(), 3)), np.repeat(range(days), slots)
    instance = bw.Instance.from_assortments(
        chances, tags, stock, arrivals=arrivals, size=3, days=day, draws=draws
    )
    start, grid = rng.uniform(0, 1.5, products), (0.1, 0.2, 0.3, 3.0)
    offers, expected, steps, spent = (
        list(plain.offers(instance, chances, days * slots)),
        [],
        set(),
        0,
    )
    for half in (1, 2):
        run, *replays = (
            plain.Assortments(start, stock * half / 2 - spent, instance.rate, s)
            for s in (0.01, *grid)
        )
        theta, phi = np.zeros((2, len(grid)))
        for t, offer in enumerate(offers[(half - 1) * 300 : half * 300], 1):
            shown, sold = run.period(offer)
            expected.append(shown.tolist())
            spent += sold
            if t % every == 0:
                theta = np.maximum(
                    theta, [np.abs(replay.prices - start).sum() for replay in replays]
                )
            phi += [
                np.abs(instance.rate - replay.period(offer)[1]).max() ** 2 for replay in replays
            ]
            if t % every == 0:
                run.step = grid[np.abs(grid - theta / np.sqrt(100 * phi)).argmin()]
                steps.add(run.step)
    assert len(steps) > 1
    for threads in (1, 2):
        rule = bw.GridRule(grid, alpha=100, every=every, threads=threads)
        policy = bw.MainAlgorithm(start, 0.5, first_step=0.01, rule=rule, switch=lambda *_: False)
        assert [
            row[row >= 0].tolist() for row in bw.run(policy, instance, actions=True).actions
        ] == expected
