"""The engine against the reference, period by period, on instances that reach every branch."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bothworlds as bw
from bothworlds import reference
from bothworlds.reference import Action, Problem
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import floats, instance_of
from proofs_checks.evidence.exact.definitions import sequence
from strategies import grid, priced_problems, steps


def assert_same_path(policy, problem, path):
    instance = instance_of(problem)
    outcome = bw.run(policy, instance, actions=True, prices=True)
    choices, _, prices, used_steps, remaining = zip(*path, strict=True)
    assert outcome.actions.tolist() == list(choices)
    assert outcome.reward == pytest.approx(float(path.reward))
    assert outcome.remaining == pytest.approx(floats(remaining[-1]))
    np.testing.assert_allclose(outcome.prices, np.array(prices, float), rtol=1e-9, atol=1e-12)
    np.testing.assert_allclose(outcome.steps, floats(used_steps), rtol=1e-9)
    # Without a trace the engine skips idle periods, and leaves unused prices as they are.
    assert bw.run(policy, instance, actions=True).actions.tolist() == list(choices)
    return outcome


@given(priced_problems())
def test_greedy(case):
    problem, prices = case
    assert_same_path(bw.Greedy(floats(prices)), problem, reference.greedy(problem, prices))


@given(priced_problems(), steps)
def test_mirror_descent_sa_and_aa(case, step):
    problem, prices = case
    for policy, algorithm in (
        (bw.MirrorDescent, reference.mirror_descent),
        (bw.StochasticArrival, reference.stochastic_arrival),
        (bw.AdversarialArrival, reference.adversarial_arrival),
    ):
        path = algorithm(problem, prices, step)
        assert_same_path(policy(floats(prices), float(step)), problem, path)


def test_the_defaults_are_the_documented_ones():
    horizon = 2000
    problem = sequence((np.random.default_rng(0).random(horizon) * 99).tolist(), 500.0)
    epsilon, step, start = 1 / math.log(horizon), 1 / horizon, (0.1,)
    main = reference.main_algorithm(problem, start, Fraction(1, 20), 7, step, epsilon, best_units)
    assert main[-1].step == epsilon / horizon, "it must switch"
    for policy, path in (
        (bw.MirrorDescent, reference.mirror_descent(problem, start, horizon**-0.5)),
        (bw.AdversarialArrival, reference.adversarial_arrival(problem, start, epsilon)),
        (bw.MainAlgorithm, main),
    ):
        assert_same_path(policy(start), problem, path)


@given(priced_problems(), steps)
def test_the_weighted_reference_function(case, step):
    problem, start = case
    prices, remaining, periods = start, problem.budget, []
    for menu in problem.requests:
        periods.append(reference.decide(menu, prices, remaining, step))
        remaining = periods[-1].remaining
        moves = zip(prices, problem.rate, periods[-1].action.use, strict=True)
        prices = tuple(max(mu - step * (r - g) / (r or 1) ** 2, 0) for mu, r, g in moves)
    policy = bw.MirrorDescent(floats(start), float(step), reference="weighted")
    assert_same_path(policy, problem, reference.Path(periods))


def held_back(problem, path):
    """The periods in which a better action was passed over for want of released budget alone."""
    left, periods = problem.budget, []
    for t, (menu, period) in enumerate(zip(problem.requests, path, strict=True)):
        if reference.decide(menu, period.prices, left).action != period.action:
            periods.append(t)
        left = reference.minus(left, period.action.use)
    return periods


def main_agrees(problem, prediction, delta, tolerance, first_step, epsilon, optimum):
    """Returns the path, and the first period under AA."""
    asked = []

    def noted(past):
        asked.append(past)
        return optimum(past)

    settings = (delta, tolerance, first_step, epsilon)
    path = reference.main_algorithm(problem, prediction, *settings, noted)
    policy = bw.MainAlgorithm(floats(prediction), *map(float, settings))
    switch_time = assert_same_path(policy, problem, path).switch_time
    allowance = tolerance * math.log(problem.horizon) * math.sqrt(problem.horizon)
    behind = [
        past.horizon + 1
        for past in asked
        if optimum(past) - reference.Path(path[: past.horizon]).reward > allowance
    ]
    assert behind == ([switch_time] if switch_time else [])
    return path, switch_time


def test_the_main_algorithm_on_small_tied_instances():
    seen = Counter()

    @given(priced_problems(), steps, steps, st.sampled_from([2, 3, 7]), st.sampled_from([0, 0.05]))
    def compare(case, first_step, epsilon, blocks, tolerance):
        problem, prices = case
        path, switch_time = main_agrees(
            problem,
            prices,
            Fraction(1, blocks),
            tolerance,
            first_step,
            epsilon,
            definitions.optimum,
        )
        seen.update(["switches" if switch_time else "stays"])
        seen.update(["runs out"] if held_back(problem, path) else [])

    compare()
    assert min(seen[event] for event in ("switches", "stays", "runs out")) >= 10, seen


def copied(rewards, uses, copies):
    """One resource with ρ = 1/4, listed many times. θ sums over resources and Φ does not, so with
    many of them even the printed constants let the step move in a short run."""
    offers = zip(rewards.tolist(), np.broadcast_to(uses, len(rewards)).tolist(), strict=True)
    requests = tuple((Action(reward, (use,) * copies),) for reward, use in offers)
    return Problem(requests, (len(rewards) / 4,) * copies)


def best_units(problem):
    rewards = sorted((menu[0].reward for menu in problem.requests), reverse=True)
    return sum(rewards[: math.floor(problem.budget[0])])


@pytest.mark.parametrize(("k", "first_step"), [(2, 1e-4), (4, 1e-7), (8, 1e-9)])
def test_sa_retunes_in_each_round_of_its_loop(k, first_step):
    problem = copied(np.random.default_rng(0).uniform(0.5, 1, 64), 1.0, copies=800)
    prediction = (0.3 / 800,) * 800
    path = reference.stochastic_arrival(problem, prediction, first_step)
    largest_rise = max(after.step / before.step for before, after in pairwise(path))
    assert {2: 1, 4: 2**4, 8: 2**16}[k] < largest_rise <= 2**2**k  # beyond the round before
    assert assert_same_path(bw.StochasticArrival(prediction, first_step), problem, path).step_moved


def test_sa_ends_its_bisections_at_both_ends(monkeypatch):
    bisection, ends = reference.root_finding_bisection, Counter()

    def noted(replay, low, high, length, alpha, beta):
        found = bisection(replay, low, high, length, alpha, beta)
        if low < found < math.inf:
            theta, phi = replay(found, length)
            ends["upper" if found > theta / math.sqrt(alpha * phi + beta) else "lower"] += 1
        return found

    monkeypatch.setattr(reference, "root_finding_bisection", noted)
    prediction = (0.3 / 800,) * 800
    for rng in map(np.random.default_rng, range(8)):
        problem = copied(rng.uniform(0.5, 1, 64), rng.choice([0.5, 1], 64), copies=800)
        path = reference.stochastic_arrival(problem, prediction, 1e-4)
        assert_same_path(bw.StochasticArrival(prediction, 1e-4), problem, path)
    assert min(ends["upper"], ends["lower"]) >= 2


@pytest.mark.parametrize("copies", [600, 650, 700, 750])
def test_the_main_algorithm_retunes_and_runs_out_in_every_block_and_then_switches(copies):
    rng, block, first_step = np.random.default_rng(copies), 32, 1e-7
    # Rewards rise within each block, so the good requests come when its budget is gone.
    rewards = rng.uniform(0.5, 1, (5, block)) * np.linspace(1, 9, block)
    problem = copied(rewards.ravel(), 1.0, copies)
    path, switch_time = main_agrees(
        problem, (0.4 / copies,) * copies, 0.2, 1.0, first_step, 0.1, best_units
    )

    assert switch_time > 2 * block, "it must pass the test at least once, and then fail it"
    starts = range(0, switch_time - 1, block)
    assert {t - t % block for t in held_back(problem, path)} == set(starts)
    for start in starts:
        assert path[start].step == first_step < path[start + block - 1].step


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
        return tuple(Action(reference.dot(use, lists[day]), use) for use in uses if kind >= 0)

    problem = Problem(tuple(menu(*visit) for visit in visits), budget)
    path = reference.mirror_descent(problem, start, step)
    arrivals, days = np.array(visits).T
    instance = bw.Instance.from_assortments(
        chances, lists, budget, arrivals=arrivals, days=days, size=size
    )
    outcome = bw.run(bw.MirrorDescent(floats(start), step=float(step)), instance, actions=True)
    shown = [tuple(sorted(row[row >= 0])) for row in outcome.actions]
    assert shown == [subsets[period.choice] if period.choice >= 0 else () for period in path]
    assert outcome.reward == pytest.approx(float(path.reward))
    if len(visits) < 5:
        assert bw.offline_optimum(instance).lower == pytest.approx(
            float(definitions.optimum(problem))
        )
