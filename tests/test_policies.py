"""The compiled policies against the exact witness, and what no policy may do."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bothworlds as bw
from proofs_checks import witness
from proofs_checks.bridge import floats, instance_of
from proofs_checks.witness import Action, Problem
from strategies import grid, priced_problems, steps


def assert_same_path(policy, problem, path):
    outcome = bw.run(policy, instance_of(problem), actions=True, prices=True)
    assert outcome.actions.tolist() == path.choices
    assert outcome.reward == pytest.approx(float(path.reward))
    assert outcome.remaining == pytest.approx(floats(path.remaining))
    assert outcome.prices == pytest.approx(np.array(path.prices, float), abs=1e-9)
    unwatched = bw.run(policy, instance_of(problem), actions=True)
    assert unwatched.actions.tolist() == path.choices
    return outcome


@given(priced_problems())
def test_greedy(case):
    problem, prices = case
    assert_same_path(bw.Greedy(floats(prices)), problem, witness.descend(problem, prices))


@given(priced_problems(), steps)
def test_mirror_descent_and_aa(case, step):
    problem, prices = case
    path = witness.descend(problem, prices, step)
    assert_same_path(bw.MirrorDescent(floats(prices), step=float(step)), problem, path)
    epsilon = float(step * problem.horizon)
    assert_same_path(bw.AdversarialArrival(floats(prices), epsilon=epsilon), problem, path)
    assert_same_path(bw.StochasticArrival(floats(prices), first_step=float(step)), problem, path)


@given(priced_problems(), steps)
def test_weighted_reference(case, step):
    problem, prices = case
    path = witness.descend(problem, prices, tuple(step / r**2 if r else step for r in problem.rate))
    policy = bw.MirrorDescent(floats(prices), step=float(step), reference="weighted")
    assert_same_path(policy, problem, path)


def test_entropy_reference_follows_its_closed_form():
    rng = np.random.default_rng(0)
    use = rng.random((60, 2, 3)) * (rng.random((60, 2, 3)) < 0.5)
    instance = bw.Instance.from_arrays(rng.random((60, 2)), use, [6, 9, 3])
    policy = bw.MirrorDescent([0.2, 0.5, 1], step=0.3, reference="entropy")
    outcome = bw.run(policy, instance, actions=True, prices=True)
    used = use[np.arange(60), outcome.actions] * (outcome.actions >= 0)[:, None]
    expected = [0.2, 0.5, 1] * np.exp(0.3 * np.cumsum(used - instance.rate, axis=0))
    assert outcome.prices[1:] == pytest.approx(expected[:-1])
    assert 0 < (outcome.actions >= 0).sum() < 60


@given(priced_problems(), steps, steps, st.sampled_from([2, 3, 7, 50]), st.sampled_from([0, 0.05]))
def test_main_algorithm(case, first_step, late_step, blocks, tolerance):
    problem, prices = case
    allowance = tolerance * math.log(problem.horizon) * math.sqrt(problem.horizon)
    switched = []

    def switches(periods, reward):
        if witness.optimum(problem.window(0, periods)) - reward > allowance:
            switched.append(periods + 1)
        return bool(switched)

    path = witness.in_blocks(
        problem, prices, Fraction(1, blocks), (first_step, late_step), switches
    )
    policy = bw.MainAlgorithm(
        floats(prices),
        delta=1 / blocks,
        tolerance=tolerance,
        first_step=float(first_step),
        epsilon=float(late_step * problem.horizon),
    )
    assert assert_same_path(policy, problem, path).switch_time == next(iter(switched), None)


@given(st.data())
def test_assortments_equal_the_menu_of_all_subsets(data):
    m, size = data.draw(st.integers(1, 5)), data.draw(st.integers(1, 3))
    rows = lambda cell: st.lists(st.tuples(*[cell] * m), min_size=2, max_size=2)  # noqa: E731
    chances, lists = data.draw(rows(grid(5, 5))), data.draw(rows(grid(3, 1)))
    visits = data.draw(st.lists(st.tuples(st.integers(-1, 1), st.integers(0, 1)), min_size=1))
    budget, start = data.draw(rows(grid(9, 3)))
    step = data.draw(steps)
    subsets = [s for k in range(1, size + 1) for s in combinations(range(m), k)]

    def menu(kind, day):
        uses = [tuple(chances[kind][j] * (j in s) for j in range(m)) for s in subsets]
        return tuple(Action(witness.dot(use, lists[day]), use) for use in uses if kind >= 0)

    problem = Problem(tuple(menu(*visit) for visit in visits), budget)
    path = witness.descend(problem, start, step)
    arrivals, days = np.array(visits).T
    instance = bw.Instance.from_assortments(
        chances, lists, budget, arrivals=arrivals, days=days, size=size
    )
    outcome = bw.run(bw.MirrorDescent(floats(start), step=float(step)), instance, actions=True)
    shown = [tuple(sorted(row[row >= 0])) for row in outcome.actions]
    assert shown == [subsets[choice] if choice >= 0 else () for choice in path.choices]
    assert outcome.reward == pytest.approx(float(path.reward))
    if len(visits) < 5:
        assert bw.offline_optimum(instance).lower == pytest.approx(float(witness.optimum(problem)))


def test_sampled_purchases_sell_whole_units_by_the_draws():
    draws = [[0.4, 0.3], [0.1, 0.1], [0.9, 0.0]]
    instance = bw.Instance.from_assortments(
        [[0.5, 0.25, 0.2]], [10, 8, 5], [1.5, 9, 9], arrivals=[0, -1, 0, 0], size=2, draws=draws
    )
    outcome = bw.run(bw.MirrorDescent(0, step=1), instance, actions=True, prices=True)
    assert outcome.actions.tolist() == [[0, 1], [-1, -1], [1, 2], [1, 2]]
    assert outcome.reward == 10 + (8 + 5) + 5
    assert outcome.remaining.tolist() == [0.5, 8, 7]
    assert outcome.prices[1, 0] == 1 - 1.5 / 4
    assert outcome.depletion_times.tolist() == [1, 4, 4]
    assert outcome.depleted.tolist() == [True, False, False]


def every_policy(prices):
    rules = [bw.PrintedRule(), bw.TunedRule(), bw.BisectionRule(alpha=0.5), bw.GridRule(ratio=True)]
    return [
        bw.Greedy(prices),
        bw.MirrorDescent(prices),
        bw.MirrorDescent(prices, reference="entropy"),
        bw.AdversarialArrival(prices),
        bw.Paced(prices),
        *(bw.StochasticArrival(prices, rule=rule) for rule in rules),
        *(bw.MainAlgorithm(prices, delta=0.25, tolerance=0.1, rule=rule) for rule in rules),
    ]


@pytest.mark.parametrize("seed", range(8))
def test_no_policy_overspends_or_looks_ahead(seed):
    rng = np.random.default_rng(seed)
    rewards, use, budget = rng.random((48, 3)), rng.random((48, 3, 2)), rng.uniform(2, 16, 2)
    cut = rng.integers(5, 45)
    other_rewards, other_use = rewards.copy(), use.copy()
    other_rewards[cut:], other_use[cut:] = 1000 * rewards[: 48 - cut], 9 * use[: 48 - cut]
    instance = bw.Instance.from_arrays(rewards, use, budget)
    other = bw.Instance.from_arrays(other_rewards, other_use, budget)
    for policy in every_policy([0.3, 0.1]):
        ours, theirs = (bw.run(policy, i, actions=True, prices=True) for i in (instance, other))
        served = np.flatnonzero(ours.actions >= 0)
        assert (use[served, ours.actions[served]].sum(axis=0) <= budget).all()
        assert np.array_equal(ours.actions[:cut], theirs.actions[:cut])
        known = cut if isinstance(policy, bw.Paced) else cut + 1  # Paced reads the request first
        assert np.array_equal(ours.prices[:known], theirs.prices[:known])


@pytest.mark.parametrize("items", [3, 10**6])
def test_a_budget_of_tenths_buys_every_tenth_and_no_more(items):
    arrivals = np.zeros(items + 5, int)
    instance = bw.Instance.from_arrays([[1]], [[[0.1]]], [items / 10], arrivals=arrivals)
    outcome = bw.run(bw.Greedy(0), instance)
    assert (outcome.reward, outcome.remaining[0], outcome.depletion_times[0]) == (items, 0, items)
    assert bw.offline_optimum(instance) == bw.Optimum(items, items)


def test_blocks_hold_the_budget_back_and_release_all_of_it():
    instance = bw.Instance.from_arrays(np.ones((100, 1)), np.ones((100, 1, 1)), [50])
    actions = bw.run(bw.MainAlgorithm(0, delta=0.29), instance, actions=True).actions
    assert np.cumsum(actions == 0)[[28, 57, 86, 99]].tolist() == [14, 29, 43, 50]
