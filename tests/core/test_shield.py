"""The shield as users meet it. `fidelity.shield` holds it to ours.py."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import bothworlds as bw
from bothworlds import ours
from bothworlds.reference import Action, Problem
from strategies import chooser

TOLD = {"top_reward": 1, "largest_use": 1}


def units(rewards, budget, periods=None):
    rewards = np.array(rewards, float)
    periods = np.arange(len(rewards)) if periods is None else periods
    rows = periods, rewards, np.ones((len(rewards), 1))
    return bw.Instance.from_rows(*rows, [budget], periods[-1] + 1, requests=np.arange(len(rewards)))


def late_burst(horizon=1000, seed=0):
    uniform = np.random.default_rng(seed).random(horizon)
    return np.where(np.arange(horizon) < 0.75 * horizon, 0.3 * uniform, 0.5 + 0.5 * uniform)


def served(live, rewards, periods):
    asked = (bw.Request(int(t) + 1, [r], [[1]]) for t, r in zip(periods, rewards, strict=True))
    return [-1 if live.choose(request) is None else 0 for request in asked]


def test_the_risk_covers_the_exact_one_of_a_binomial():
    for weight, stock, usable in product((Fraction(1, 4), Fraction(3, 4)), range(15), range(15)):
        exact = sum(
            math.comb(usable, k) * weight**k * (1 - weight) ** (usable - k) * (k - stock)
            for k in range(stock + 1, usable + 1)
        )
        assert exact <= ours.risk(stock, usable, [(weight, usable)]) <= exact + 1.5


def test_the_promise_holds_on_every_short_sequence_and_against_the_worst_policy():
    """With nothing to spare, so that it is the reserve which keeps the promise."""
    menus, nothing = [(Action(Fraction(k, 4), (1,)),) for k in (1, 4)], Action(0, (0,))
    least = math.inf
    for requests in product(menus, repeat=6):
        problem = Problem(requests, (2,))
        experts = ours.trusted(problem, (Fraction(1, 2),), Fraction(3, 4))
        owed = sum(one.weight * ours.earned(one.plan) for one in experts)
        for wishes in ([nothing] * 6, [menu[0] for menu in requests]):
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr(ours, "SPARE_SALES", 0)
                plan = ours.shield(problem, (1,), experts, wishes)
                promise = owed - ours.opening(problem, (1,), experts)
            assert sum(action.use[0] for action in plan) <= 2
            least = min(least, ours.earned(plan) - promise)
    assert 0 <= least < 0.5


@pytest.mark.parametrize("trust", [0, 0.75, 1])
@pytest.mark.parametrize("prediction", [0, 0.5, 2])
def test_it_promises_the_formula_whatever_the_policy_does(prediction, trust):
    instance = units(late_burst(), 250)
    followed, best = bw.run(bw.Greedy(prediction), instance), bw.relaxation(instance)
    bound = trust * followed.reward + (1 - trust) * best.value / 4 - (1 + 16) / 2 - 2
    for policy in bw.Greedy(0), bw.Greedy(9), bw.Paced(0), bw.Blend([bw.Paced(0)], [0.5]):
        outcome = bw.run(bw.Shielded(policy, prediction, trust), instance, prices=True)
        assert (bound <= outcome.promised <= outcome.reward, outcome.prices) == (True, None)


def test_it_keeps_a_right_prediction_that_paced_gives_up():
    instance = units(late_burst(), 250)
    shielded, alone = (
        bw.run(p, instance) for p in (bw.Shielded(bw.Paced(0.5), 0.5), bw.Paced(0.5))
    )
    assert shielded.reward > shielded.promised > 1.5 * alone.reward
    assert (alone.promised, alone.overruled) == (None, None)


def test_it_counts_its_overrulings_and_tells_the_policy_of_them():
    proposed, seen = [], []

    def eager(request, remaining):
        seen.append(remaining[0])
        proposed.append(0 if remaining[0] >= 1 else -1)
        return 0 if remaining[0] >= 1 else None

    policy = bw.Shielded(bw.Custom(chooser(eager), 0), 0.5)
    outcome = bw.run(policy, units(late_burst(), 250), actions=True)
    assert outcome.overruled == (outcome.actions != proposed).sum() > 250
    stock = 250 - np.append(0, np.cumsum(outcome.actions == 0))[:-1]
    assert (np.abs(seen - stock) <= np.arange(1000, 0, -1) / 15).all()


def test_a_period_with_several_requests_counts_as_so_many_periods():
    rewards, periods = late_burst(), np.arange(1000) // 5
    whole, crowded = (
        bw.run(bw.Shielded(bw.Greedy(0), 0.5), units(rewards, 250, times), actions=True)
        for times in (None, periods)
    )
    assert crowded.promised == pytest.approx(whole.promised)
    assert crowded.reward >= crowded.promised


@pytest.mark.parametrize("crowd", [1, 30])
def test_live_decides_as_a_whole_run_in_crowded_periods_and_across_restarts(crowd):
    rewards, periods = late_burst(600), np.sort(np.random.default_rng(0).integers(100, size=600))
    own = bw.Custom(chooser(lambda request, left: 0 if left[0] >= 1 else None), 0)
    for inner in bw.Paced(0.5), bw.MirrorDescent(0), bw.MainAlgorithm(0.1), own:
        for policy in (
            bw.Shielded(inner, 0.5, crowd=crowd, **TOLD),
            bw.Blend([inner, bw.Greedy(0.5)], [0.5, 0.5], crowd=crowd, **TOLD),
        ):
            whole = bw.run(policy, units(rewards, 150, periods), actions=True)
            live = bw.Live(policy, [150], 100)
            choices = served(live, rewards[:303], periods[:303])
            live = live if inner is own else bw.Live.from_json(live.to_json())
            assert choices + served(live, rewards[303:], periods[303:]) == whole.actions.tolist()
            assert (live.promised, live.overruled) == pytest.approx(
                (whole.promised, whole.overruled)
            )


def test_its_state_does_not_grow():
    live, sizes = bw.Live(bw.Shielded(bw.Paced(0.5), 0.5, **TOLD), [500], 2000), []
    for part in np.split(np.arange(2000), 4):
        served(live, late_burst(2000)[part], part)
        sizes.append(len(live.to_json()))
    assert max(sizes) < 1.1 * min(sizes)


def test_a_larger_reward_than_it_was_told_of_is_served_and_costs_at_most_the_excess():
    rewards = late_burst()
    rewards[-20:] = 50
    honest = 0.75 * bw.run(bw.Greedy(0.5), units(rewards, 250)).reward + rewards.sum() / 16 - 10.5
    live = bw.Live(bw.Shielded(bw.Greedy(0), 0.5, **TOLD), [250], 1000)
    served(live, rewards, range(1000))
    assert honest - 20 * 49 * (0.75 + 1 / 16) <= live.promised <= live.reward


def test_a_refund_lowers_the_promise_by_what_is_paid_back():
    live = bw.Live(bw.Shielded(bw.Paced(0.7), 0.7, **TOLD), [250], 1000)
    served(live, np.random.default_rng(0).random(500), range(500))
    before = live.promised
    live.refund(5, [6])
    assert live.promised == pytest.approx(before - 5)


def test_the_promise_is_in_the_users_units():
    instance = bw.Instance.from_arrays(
        100 * late_burst()[:, None], np.full((1000, 1, 1), 4), [1000]
    )
    policy = bw.Shielded(bw.Greedy(0), 12.5, top_yield=25)
    plain, scaled = (bw.run(policy, instance, units=u) for u in (None, bw.Units(64, 2)))
    assert scaled.promised == pytest.approx(plain.promised)
    assert plain.promised > 10_000


def test_a_policy_whose_budget_was_cut_below_its_spending_may_still_use_another_resource():
    own = bw.Custom(
        chooser(lambda asked, left: 0 if (asked.consumption <= left).all() else None), 0
    )
    live = bw.Live(bw.Blend([own, bw.Greedy(9)], [0.5, 0.5], **TOLD), [4, 50], 100)
    for period in range(1, 5):
        live.choose(bw.Request(period, [1], [[1, 0]]))
    live.add_budget([-1, 0])
    assert 0 in [live.choose(bw.Request(period, [1], [[0, 1]])) for period in (5, 6)]
