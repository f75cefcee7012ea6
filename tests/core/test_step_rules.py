"""The step rules of the paper's experiments, and ours, against replays by the reference."""

import math

import numpy as np
import pytest

import bothworlds as bw
from bothworlds import reference
from bothworlds.reference import Action, Problem
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import instance_of

HORIZON = 48


def random_case(seed, resources):
    rng = np.random.default_rng(seed)
    use = rng.random((HORIZON, 2, resources)) * (rng.random((HORIZON, 1, 1)) < 0.8)
    rewards = rng.random((HORIZON, 2)) * use.any(axis=2)
    menus = (map(Action, r, map(tuple, g)) for r, g in zip(rewards, use, strict=True))
    budget = HORIZON * rng.uniform(0.1, 0.3, resources)
    problem = Problem(tuple(map(tuple, menus)), tuple(budget))
    return problem, tuple(rng.uniform(0, 4, resources) / resources)


def assert_retunes_alike(problem, prediction, rule, retune):
    """Algorithm 2, with retune(step, t) in place of its own rule."""
    prices, remaining, step, path = prediction, problem.budget, 0.01, []
    for t, menu in enumerate(problem.requests, 1):
        path.append(reference.decide(menu, prices, remaining, step))
        prices, remaining = reference.next_prices(path[-1], problem.rate), path[-1].remaining
        step = retune(step, t)
    policy = bw.StochasticArrival(prediction, first_step=0.01, rule=rule)
    outcome = bw.run(policy, instance_of(problem), actions=True, prices=True)
    assert len({period.step for period in path}) > 1, "the step must move"
    assert outcome.step_moved
    assert outcome.steps == pytest.approx([period.step for period in path], rel=1e-9)
    assert outcome.actions.tolist() == [period.choice for period in path]


@pytest.mark.parametrize("seed", range(4))
def test_bisection_rule(seed):
    problem, prediction = random_case(seed, 2)
    replay = reference.replays(problem, prediction)

    def retune(step, t):
        found = reference.root_finding_bisection(replay, 1e-3, 0.7, t, 0.6, 0.01)
        return step if found == math.inf else found

    rule = bw.BisectionRule(alpha=0.6, beta=0.01, low=1e-3, high=0.7)
    assert_retunes_alike(problem, prediction, rule, retune)


@pytest.mark.parametrize("every", [1, 5])
@pytest.mark.parametrize("ratio", [False, True])
def test_grid_rule(ratio, every):
    problem, prediction = random_case(5, 3)
    paths = {
        step: reference.mirror_descent(problem, prediction, step) for step in (0.05, 0.2, 0.5, 1)
    }

    def retune(step, t):
        def misfit(step):
            prices = np.array([period.prices for period in paths[step][:t]])
            theta = np.abs(prices - prediction)[every - 1 :: every].sum(axis=1).max()
            gradients = np.abs(definitions.gradients(problem, paths[step][:t]))
            psi = theta / np.linalg.norm(gradients.max(axis=1))
            return round(abs(math.log(psi / step + 1e-300)), 6) if ratio else abs(psi - step)

        return step if t % every else min(paths, key=misfit)

    rule = bw.GridRule(tuple(paths), ratio=ratio, every=every)
    assert_retunes_alike(problem, prediction, rule, retune)


def test_tuned_rule_is_distance_over_gradients():
    problem, prediction = random_case(0, 3)
    policy = bw.StochasticArrival(prediction, rule=bw.TunedRule())
    outcome = bw.run(policy, instance_of(problem), prices=True)
    prices, remaining, theta, phi = prediction, problem.budget, 1 / HORIZON, 0
    for t, menu in enumerate(problem.requests):
        period = reference.decide(menu, prices, remaining)
        theta = max(theta, np.abs(np.subtract(prices, prediction)).sum())
        phi += np.abs(np.subtract(problem.rate, period.action.use)).max() ** 2
        assert outcome.prices[t] == pytest.approx(prices)
        assert outcome.steps[t] == pytest.approx(theta / math.sqrt(phi))
        prices = reference.next_prices(period._replace(step=theta / math.sqrt(phi)), problem.rate)
        remaining = period.remaining
