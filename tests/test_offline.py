"""The optimum, the relaxation and the yardsticks, against brute force and a second solver."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

import bothworlds as bw
from bothworlds._offline import optimum_exceeds
from proofs_checks import witness
from proofs_checks.bridge import floats, instance_of
from strategies import priced_problems, problems


def brute_force(problem):
    best = 0
    for plan in product(*[(problem.decline(), *menu) for menu in problem.requests]):
        totals = map(sum, zip(*(action.use for action in plan), strict=True))
        if all(total <= limit for total, limit in zip(totals, problem.budget, strict=True)):
            best = max(best, sum(action.reward for action in plan))
    return best


@given(problems(longest=5))
def test_optimum_equals_brute_force(problem):
    truth, instance = brute_force(problem), instance_of(problem)
    optimum = bw.offline_optimum(instance)
    assert witness.optimum(problem) == truth
    assert optimum.exact
    assert optimum.lower == pytest.approx(float(truth))
    assert not optimum_exceeds(instance, float(truth))
    assert truth == 0 or optimum_exceeds(instance, float(truth) - 1e-6)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("seed", range(6))
def test_optimum_with_arbitrary_floats_at_any_scale(seed, scale):
    rng = np.random.default_rng(seed)
    rewards, use, budget = (
        rng.random((6, 2)) * scale,
        rng.random((6, 2, 2)) / scale,
        [1.5 / scale] * 2,
    )
    menus = [
        tuple(
            witness.Action(Fraction(r), tuple(map(Fraction, g))) for r, g in zip(*row, strict=True)
        )
        for row in zip(rewards, use, strict=True)
    ]
    truth = brute_force(witness.Problem(tuple(menus), tuple(map(Fraction, budget))))
    optimum = bw.offline_optimum(bw.Instance.from_arrays(rewards, use, budget))
    assert optimum.exact
    assert optimum.lower == pytest.approx(float(truth), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("periods", "actions", "resources"), [(30, 3, 4), (500, 1, 1), (3000, 3, 1), (2500, 4, 3)]
)
def test_relaxation_agrees_with_highs(periods, actions, resources):
    rng = np.random.default_rng(periods)
    rewards, use = rng.random((periods, actions)), rng.random((periods, actions, resources))
    budget = periods * rng.uniform(0.1, 0.3, resources)
    rows = sparse.vstack(
        [use.reshape(-1, resources).T, sparse.kron(sparse.eye(periods), np.ones((1, actions)))]
    )
    theirs = linprog(
        -rewards.ravel(), rows, np.append(budget, np.ones(periods)), method="highs-ipm"
    )
    ours = bw.relaxation(bw.Instance.from_arrays(rewards, use, budget))
    assert ours.value == pytest.approx(-theirs.fun, rel=1e-9)
    assert ours.prices == pytest.approx(-theirs.ineqlin.marginals[:resources], abs=1e-7)
    assert 1 <= ours.split_requests <= resources


def test_of_many_optimal_prices_the_lowest_are_returned():
    assert bw.relaxation(instance_of(witness.sequence([3, 1, 2, 5], 2))).prices == [2]
    menus = [[(3, [1, 0])], [(1, [1, 0])], [(7, [0, 1]), (2, [0, 2])], [(4, [0, 1])]]
    assert bw.relaxation(bw.Instance.from_menus(menus, [1, 1])).prices == pytest.approx([1, 4])


def test_a_million_periods_are_solved_exactly():
    rewards = np.random.default_rng(0).random((10**6, 1))
    optimum = bw.offline_optimum(
        bw.Instance.from_arrays(rewards, np.ones((10**6, 1, 1)), [400_000])
    )
    assert optimum.exact
    assert optimum.lower == pytest.approx(np.sort(rewards[:, 0])[-400_000:].sum(), rel=1e-12)


@given(priced_problems())
def test_dual_function_and_alpha_star(case):
    problem, prices = case
    instance = instance_of(problem)
    assert bw.dual_function(instance, floats(prices)) == pytest.approx(
        witness.dual(problem, prices)
    )
    assert bw.relaxation(instance).value <= witness.dual(problem, prices) + 1e-9
    if all(problem.budget):
        assert bw.alpha_star(instance) == pytest.approx(witness.alpha_star(problem))


@given(problems(resources=(1,)), st.sampled_from([1, 2, 3, 40]))
def test_best_fixed_price_and_stationarity_are_exact_for_one_resource(problem, parts):
    best = bw.best_fixed_price(instance_of(problem))
    measure = bw.stationarity(instance_of(problem), 1 / parts)
    assert best.exact
    assert measure.exact
    assert best.reward == pytest.approx(witness.best_fixed_reward(problem))
    assert measure.value == pytest.approx(witness.stationarity(problem, Fraction(1, parts)))


def test_a_searched_price_is_labelled_inexact_and_earns_what_it_says():
    rng = np.random.default_rng(1)
    instance = bw.Instance.from_arrays(rng.random((300, 2)), rng.random((300, 2, 2)), [50, 60])
    best = bw.best_fixed_price(instance)
    assert not best.exact
    assert best.reward == bw.run(bw.Greedy(best.prices), instance).reward
    assert bw.relaxation(instance).value - 4 < best.reward


def test_gap():
    assert [bw.gap(r, 10, 20) for r in (10, 15, 20, 25)] == [0, 0.5, 1, 1.5]
    assert bw.gap(12, 20, 10) == 0.2
    assert bw.gap(1, 0.1 + 0.2, 0.3) is None
