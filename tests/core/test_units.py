"""Paced decides alike in any units, and a setting means the same as any kind of number."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import bothworlds as bw


def actions(policy, instance):
    return bw.run(policy, instance, actions=True).actions.tolist()


@pytest.mark.parametrize("unit", [1e-3, 1, 1000])
def test_a_tie_goes_to_the_smaller_share_of_a_budget(unit):
    menus = [[(1, [unit, 0]), (1, [0, 2])], [(5, [unit, 0])]]
    assert actions(bw.Paced(0), bw.Instance.from_menus(menus, [unit, 2])) == [0, -1]
    assert actions(bw.Paced(0), bw.Instance.from_menus(menus, [unit, 3])) == [1, 0]


def drawn(seed):
    """Earlier paths and today's, with many ties, and resources that some of them never use."""
    rng = np.random.default_rng(seed)
    paths, horizon, size, resources = rng.integers([2, 2, 1, 1], [6, 60, 4, 4])
    rewards = rng.integers(0, 4, (paths, horizon, size))
    use = rng.integers(0, 3, (paths, horizon, size, resources))
    use[:-1] *= rng.random(resources) < 0.8
    use[-1] *= rng.random(resources) < 0.9
    if seed % 3 == 0:
        rewards = rewards * rng.random(rewards.shape)
    return rewards, use, rng.integers(0, horizon, resources), rng.integers(0, 3, resources) / 2


@pytest.mark.parametrize("fitted", [False, True], ids=["plain", "fitted"])
def test_rescaling_the_reward_and_each_resource_changes_no_decision(fitted):
    differing = []
    for seed in range(400):
        rewards, use, budget, prediction = drawn(seed)
        rng, taken = np.random.default_rng(seed), []
        odd = rng.choice([1e-6, 0.01, 1 / 60, 7, 1000, 3.3e9], len(budget) + 1)
        for money, *units in (np.ones(len(odd)), odd):
            *earlier, today = (
                bw.Instance.from_arrays(r * money, g * units, budget * units)
                for r, g in zip(rewards, use, strict=True)
            )
            policy = bw.Paced.fit(earlier) if fitted else bw.Paced(prediction * money / units)
            taken.append(actions(policy, today))
        differing += [seed] * (taken[0] != taken[1])
    assert differing == []


KINDS = [Decimal, Fraction, np.float32, lambda text: np.array(float(text))]


@pytest.mark.parametrize("kind", KINDS, ids=["Decimal", "Fraction", "float32", "array"])
def test_any_kind_of_number_serves_as_a_setting(kind):
    rng = np.random.default_rng(0)
    instance = bw.Instance.from_arrays(rng.random((300, 2)), rng.random((300, 2, 1)), [40])

    def results(n, whole):
        grid = bw.GridRule([n("0.01"), n("0.3")], n("1.1"), n("0.1"), every=whole(100))
        bisection = bw.BisectionRule(n("0.7"), n("0.1"), n("0.001"), n("0.9"))
        policies = [
            bw.Greedy(n("0.7")),
            bw.Paced([n("0.7")]),
            bw.MirrorDescent(n("0.7"), n("0.1")),
            bw.AdversarialArrival(n("0.7"), n("0.3")),
            *(bw.StochasticArrival(n("0.7"), n("0.1"), rule=rule) for rule in (grid, bisection)),
            bw.MainAlgorithm(n("0.1"), n("0.1"), n("0.01"), n("0.1"), n("0.3")),
        ]
        part = instance.window(whole(3), whole(120))
        return [
            *(bw.run(p, instance, prices=True, every=whole(100)).prices.tolist() for p in policies),
            bw.gap(n("1.5"), 1.0, n("3")),
            bw.dual_function(part, n("0.7")),
            bw.offline_optimum(part, n("59.9")),
            bw.relaxation(part, weights=[n("0.1")] * 117, time_limit=n("59.9")).value,
            bw.stationarity(part, n("0.1"), trials=whole(127)).value,
        ]

    assert results(kind, np.int8) == results(float, int)


@pytest.mark.parametrize(
    ("arrivals", "expected"),
    [([0, -1, 1, 0], (5, [2, 3])), ([1, 2], (9, [7, 1])), ([-1], (1, [4, 6]))],
)
def test_only_the_requests_that_arrive_set_the_units(arrivals, expected):
    menus = [[(1, [2, 0]), (3, [1, 3])], [(5, [0, 1])], [(9, [7, 0])], []]
    units = bw.Units.of(bw.Instance.from_menus(menus, [4, 6], arrivals=arrivals))
    assert (units.reward, units.resources.tolist()) == expected
