"""Building instances, and refusing bad ones."""

import numpy as np
import pytest

import bothworlds as bw

ONES = np.ones((3, 1, 1))
SMALL = bw.Instance.from_arrays([[1], [2], [3]], ONES, [2])


def shop(probabilities=((0.5,),), **options):
    options = {"arrivals": [0], "size": 1, **options}
    return bw.Instance.from_assortments(probabilities, [1], [1], **options)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (
            lambda: bw.Instance.from_arrays([[1], [np.nan], [3]], ONES, [2]),
            r"rewards\[1, 0\] is NaN",
        ),
        (lambda: bw.Instance.from_arrays([[1]] * 3, -ONES, [2]), "consumption.* is negative"),
        (lambda: bw.Instance.from_arrays([[1]] * 3, ONES, [np.inf]), r"budget\[0\] is infinite"),
        (lambda: bw.Instance.from_arrays([1, 2, 3], ONES, [2]), "rewards must have shape"),
        (lambda: bw.Instance.from_arrays([[1]] * 3, ONES, [2, 2]), "consumption has shape"),
        (lambda: bw.Instance.from_arrays([[1], [2, 3]], ONES, [2]), "rectangular"),
        (lambda: bw.Instance.from_arrays([["a"]], ONES, [2]), "array of numbers"),
        (lambda: bw.Instance.from_arrays(np.ones((0, 1)), ONES[:0], [2]), "at least one period"),
        (lambda: bw.Instance.from_menus([[(1, [1, 1])]], [2]), "lists 2 resources, not 1"),
        (lambda: bw.Instance.from_menus([[(1, {3: 1})]], [2]), "is 3, outside 0 to 0"),
        (lambda: bw.Instance.from_menus([[]], []), "at least one resource"),
        (lambda: shop([[1.5]]), "at most 1"),
        (lambda: shop(arrivals=[1]), r"arrivals\[0\] is 1"),
        (lambda: shop(size=0), "size must be"),
        (lambda: shop(draws=[[0.1, 0.2]]), "draws must have shape"),
        (lambda: bw.run(bw.MainAlgorithm([1, 2]), SMALL), "prediction has length 2"),
        (lambda: bw.run(bw.Greedy([-1]), SMALL), r"prices\[0\] is negative"),
        (lambda: bw.run(bw.MirrorDescent(0, reference="entropy"), SMALL), "never moves"),
        (lambda: bw.run(bw.MirrorDescent(0, reference="l2"), SMALL), "reference must be"),
        (lambda: bw.MirrorDescent(0, step=np.nan), "step is NaN"),
        (lambda: bw.StochasticArrival(0, first_step=0), "first_step must be positive"),
        (lambda: bw.StochasticArrival(0, rule="tuned"), "rule must be one of"),
        (lambda: bw.MainAlgorithm(0, delta=2), "delta must be"),
        (lambda: bw.offline_optimum(SMALL, time_limit=-1), "time_limit is negative"),
    ],
)
def test_bad_input_names_its_cause(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()


def test_repeated_requests_are_stored_once_and_keep_their_order():
    rng = np.random.default_rng(0)
    rewards, use = rng.random((4, 3)), rng.integers(0, 3, (4, 3, 2))
    rewards[1], use[1] = rewards[0, ::-1], use[0, ::-1]
    arrivals = rng.integers(0, 4, 500)
    merged = bw.Instance.from_arrays(rewards[arrivals], use[arrivals], [100, 100])
    listed = bw.Instance.from_arrays(rewards, use, [100, 100], arrivals=arrivals)
    assert len(merged._requests.rewards) == 12
    ours, theirs = (bw.run(bw.MirrorDescent(0), i, actions=True) for i in (merged, listed))
    assert np.array_equal(ours.actions, theirs.actions)


def test_later_edits_to_the_arrays_do_not_reach_the_instance():
    rewards, budget = np.ones((3, 1)), np.array([2.0])
    instance = bw.Instance.from_arrays(rewards, ONES, budget)
    rewards[:], budget[:] = 5, 0
    assert bw.run(bw.Greedy(0), instance).reward == 2


def test_an_instance_with_nothing_to_do():
    instance = bw.Instance.from_menus([[], []], [1, 0])
    assert bw.run(bw.MainAlgorithm(0), instance).reward == 0
    assert bw.offline_optimum(instance) == bw.Optimum(0, 0)
    assert bw.stationarity(instance, 0.5).value == 0
