"""Paced, our own policy."""

import numpy as np
import pytest

import bothworlds as bw


@pytest.mark.parametrize("seed", range(3))
def test_paced_is_free_of_scale(seed):
    rng = np.random.default_rng(seed)
    rewards, use, units = rng.random((400, 3)), rng.random((400, 3, 2)), np.array([1e4, 1e-3])
    usual = bw.run(
        bw.Paced([0.5, 0.1]), bw.Instance.from_arrays(rewards, use, [60, 90]), actions=True
    )
    rescaled = bw.Instance.from_arrays(rewards * 1e6, use * units, [60, 90] * units)
    assert np.array_equal(
        usual.actions, bw.run(bw.Paced([5e5, 1e5] / units), rescaled, actions=True).actions
    )


def test_paced_starts_at_the_prediction_and_takes_its_first_step_by_the_formula():
    instance = bw.Instance.from_arrays([[3], [1], [1], [1]], np.ones((4, 1, 1)), [2])
    prices = bw.run(bw.Paced(2), instance, prices=True).prices[:, 0]
    # Rewards 3 and 1 have deviation 1, and margins of size 1. It aimed at 1/2, used 1, has 1 left.
    assert prices[:2] == pytest.approx(
        [2, 2 + 2 * (1 + 1) * (1 / (0.5 + 4) + 1 / (1 + 1)) * (1 - 0.5)]
    )


def test_paced_recovers_from_a_bad_prediction_with_sampled_purchases():
    rng = np.random.default_rng(0)
    chances, tags, stock = rng.uniform(0, 0.4, (6, 8)), np.arange(1.0, 9), np.full(8, 150)
    instance = bw.Instance.from_assortments(
        chances,
        tags,
        stock,
        arrivals=rng.integers(6, size=2000),
        size=2,
        draws=rng.random((2000, 2)),
    )
    assert bw.run(bw.Paced(2 * tags), instance).reward > 0.9 * bw.relaxation(instance).value
