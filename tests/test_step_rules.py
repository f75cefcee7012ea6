"""SA against a literal transcription of its pseudo-code, which replays from scratch every time."""

import math

import numpy as np
import pytest

import bothworlds as bw


class Literal:
    def __init__(self, rewards, use, budget, prediction):
        self.rewards, self.use, self.budget, self.prediction = rewards, use, budget, prediction
        self.horizon = len(rewards)
        self.rho = budget / self.horizon

    def act(self, t, mu, left):
        margins = self.rewards[t] - self.use[t] @ mu
        margins[(self.use[t] > left).any(axis=1)] = -1
        best = margins.argmax()
        return (best, self.use[t, best]) if margins[best] > 0 else (-1, 0 * mu)

    def theta_phi(self, eta, periods, every=1):
        mu, left, theta, phi = self.prediction, self.budget, 0.0, 0.0
        for t in range(periods):
            if (t + 1) % every == 0:
                theta = max(theta, np.abs(mu - self.prediction).sum())
            _, g = self.act(t, mu, left)
            phi += np.abs(self.rho - g).max() ** 2
            mu, left = np.maximum(mu - eta * (self.rho - g), 0), left - g
        return theta, phi

    def psi(self, eta, periods, alpha, beta, every=1):
        theta, phi = self.theta_phi(eta, periods, every)
        return theta / math.sqrt(alpha * phi + beta)

    def bisect(self, lo, hi, periods, alpha, beta):
        def psi(eta):
            return self.psi(eta, periods, alpha, beta)

        if hi <= psi(hi):
            return math.inf
        if lo > psi(lo):
            return lo
        while hi > 2 * lo:
            mid = math.sqrt(hi * lo)
            lo, hi = (mid, hi) if mid <= psi(mid) else (lo, mid)
        theta_lo, theta_hi = self.theta_phi(lo, periods)[0], self.theta_phi(hi, periods)[0]
        return hi if theta_hi <= theta_lo * psi(hi) / hi else lo

    def printed(self, eta, t):
        for k in (2, 4, 8):
            if t // (2 * k) == 0:
                break
            c = 2 * k + math.log(60 * self.horizon * math.log(6 * t) ** 2)
            beta = (32 * c * (self.use[:t].max() + self.rho.max())) ** 2
            found = self.bisect(eta, 2**2**k * eta, t // (2 * k), 32**2 * c, beta)
            if found < math.inf:
                return found
        return eta

    def check(self, eta, retune, rule):
        policy = bw.StochasticArrival(self.prediction, first_step=eta, rule=rule)
        mu, left, actions, steps = self.prediction, self.budget, [], []
        for t in range(self.horizon):
            action, g = self.act(t, mu, left)
            actions.append(action)
            steps.append(eta)
            mu, left = np.maximum(mu - eta * (self.rho - g), 0), left - g
            eta = retune(eta, t + 1)
        instance = bw.Instance.from_arrays(self.rewards, self.use, self.budget)
        outcome = bw.run(policy, instance, actions=True, prices=True)
        assert len(set(steps)) > 1, "the step must move, or the comparison says little"
        assert outcome.step_moved
        assert outcome.steps == pytest.approx(steps, rel=1e-9)
        assert outcome.actions.tolist() == actions


def literal(seed, resources, horizon=48):
    rng = np.random.default_rng(seed)
    use = rng.random((horizon, 2, resources)) * (rng.random((horizon, 1, 1)) < 0.8)
    rewards = rng.random((horizon, 2)) * use.any(axis=2)
    budget = horizon * rng.uniform(0.1, 0.3, resources)
    return Literal(rewards, use, budget, rng.uniform(0, 4, resources) / resources)


@pytest.mark.parametrize(
    ("seed", "resources", "first_step"),
    [(0, 1500, 1e-5), (1, 2500, 1e-5), (2, 4000, 1e-5), (2, 4000, 1e-9), (3, 9000, 1e-12)],
)
def test_printed_rule(seed, resources, first_step):
    # theta sums over resources and Phi does not, so with many of them even the printed
    # constants let the step move in a short run.
    case = literal(seed, resources)
    case.check(first_step, case.printed, bw.PrintedRule())


@pytest.mark.parametrize("seed", range(4))
def test_bisection_rule(seed):
    case = literal(seed, 2)

    def retune(eta, t):
        found = case.bisect(1e-3, 0.7, t, 0.6, 0.01)
        return eta if found == math.inf else found

    case.check(0.01, retune, bw.BisectionRule(alpha=0.6, beta=0.01, low=1e-3, high=0.7))


@pytest.mark.parametrize("every", [1, 5])
@pytest.mark.parametrize("ratio", [False, True])
def test_grid_rule(ratio, every):
    case, grid = literal(5, 3), (0.05, 0.2, 0.5, 1.0)

    def retune(eta, t):
        def misfit(step):
            psi = case.psi(step, t, 1, 0, every)
            return round(abs(math.log(psi / step + 1e-300)), 6) if ratio else abs(psi - step)

        return eta if t % every else min(grid, key=misfit)

    case.check(0.01, retune, bw.GridRule(grid, ratio=ratio, every=every))


def test_tuned_rule_is_distance_over_gradients():
    case = literal(0, 3)
    instance = bw.Instance.from_arrays(case.rewards, case.use, case.budget)
    outcome = bw.run(
        bw.StochasticArrival(case.prediction, rule=bw.TunedRule()), instance, prices=True
    )
    mu, left, theta, phi = case.prediction, case.budget, 1 / case.horizon, 0
    for t in range(case.horizon):
        _, g = case.act(t, mu, left)
        theta = max(theta, np.abs(mu - case.prediction).sum())
        phi += np.abs(case.rho - g).max() ** 2
        assert outcome.prices[t] == pytest.approx(mu)
        assert outcome.steps[t] == pytest.approx(theta / math.sqrt(phi))
        mu, left = np.maximum(mu - theta / math.sqrt(phi) * (case.rho - g), 0), left - g
