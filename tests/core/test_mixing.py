"""The blend and the guard as users meet them. The fidelity checks hold them to ours.py."""

from fractions import Fraction

import numpy as np
import pytest

import bothworlds as bw
from bothworlds import ours, reference
from bothworlds.reference import Action, Problem
from strategies import chooser, every_policy

T = 4000
TOLD = {"top_reward": 1, "largest_use": 1}


def menus(horizon=T, seed=0):
    rng = np.random.default_rng(seed)
    rewards = rng.random((horizon, 3)) * np.linspace(0.2, 1, horizon)[:, None]
    return rewards, rng.uniform(0.5, 1, (horizon, 3, 2)), [horizon / 2, horizon / 2]


def units(rewards, budget):
    rewards = np.array(rewards, float)[:, None]
    return bw.Instance.from_arrays(rewards, np.ones((len(rewards), 1, 1)), [budget])


def live_choices(live, rewards, use):
    asked = (live.choose(bw.Request(t + 1, rewards[t], use[t])) for t in range(len(rewards)))
    return [-1 if choice is None else choice for choice in asked]


def first_that_fits(request, remaining):
    return 0 if (request.consumption[0] <= remaining).all() else None


def test_the_references_on_cases_solved_by_hand():
    one, nothing = Action(1, (1,)), Action(0, (0,))
    problem = Problem(((one,),) * 8, (8,))
    # E = 2, so the weight 1/2 shrinks to 3/8: one is taken whenever half of one is owed.
    assert [a.reward for a in ours.rounded(problem, [(Fraction(1, 2), [one] * 8)])] == [
        *(0, 1, 0, 0, 1, 0, 1, 0)
    ]
    # The promise is 2 after 2 periods and 4 after 4. Then 6/8 of the periods left are due.
    plan, alarm = ours.guarded(problem, [nothing] * 8, (0,), 1, Fraction(1, 4), 0, 3)
    assert (alarm, [a.reward for a in plan]) == (4, [0, 0, 0, 0, 1, 1, 1, 1])
    half = Problem(problem.requests, (4,))
    assert [a.reward for a in ours.capped(half, 2, [one] * 8)] == [1, 1, 0, 1, 0, 1, 0, 0]
    prices = [period.prices[0] for period in ours.two_prices(half, 1, Fraction(1, 2))]
    assert prices == [Fraction(1, 2), Fraction(3, 2)] * 4


def test_the_blend_of_any_two_policies_earns_their_mean():
    instance = bw.Instance.from_arrays(*menus())
    policies = [*every_policy([0.3, 0.1]), bw.Custom(chooser(first_that_fits), 0)]
    for first, second in zip(policies, policies[::-1], strict=True):
        mean = 0.7 * bw.run(first, instance).reward + 0.3 * bw.run(second, instance).reward
        outcome = bw.run(bw.Blend([first, second], [0.7, 0.3]), instance)
        assert 0.9 * mean < outcome.promised < outcome.reward == pytest.approx(mean, abs=3)


def test_a_blend_of_one_policy_is_that_policy_on_a_small_budget_too():
    instance = units(np.random.default_rng(0).random(5000), 30)
    alone, blend = (
        bw.run(policy, instance, actions=True)
        for policy in (bw.Paced(0.9), bw.Blend([bw.Paced(0.9)], [1]))
    )
    assert blend.actions.tolist() == alone.actions.tolist()
    assert blend.promised == pytest.approx(alone.reward - 2, abs=0.01)


def changed(policy, first, change, when, horizon=2000):
    live = bw.Live(policy, [first], horizon)
    for t, reward in enumerate(np.random.default_rng(0).random(horizon)):
        if t == when:
            live.add_budget([change])
        live.choose(bw.Request(t + 1, [reward], [[1]]))
    return live


@pytest.mark.parametrize("when", [0, 200])
@pytest.mark.parametrize(("first", "change"), [(20, 980), (1000, -850)])
def test_a_change_of_budget_costs_no_more_than_it_costs_the_policy(first, change, when):
    paced = bw.Paced(0.5)
    alone = changed(paced, first, change, when).reward
    for policy in (
        bw.Blend([paced, paced], [0.5, 0.5], **TOLD),
        bw.Shielded(paced, 0.5, **TOLD),
        bw.Guarded(paced, 0.5, **TOLD),
    ):
        live = changed(policy, first, change, when)
        assert (live.reward > 0.9 * alone, live.alarm_time) == (True, None), policy


def test_after_an_alarm_the_guard_spends_a_top_up():
    live = changed(bw.Guarded(bw.Greedy(9), 0, 1, allowance=0, **TOLD), 20, 980, 500)
    assert live.alarm_time < 500
    assert live.remaining[0] < 100


def test_live_decides_as_a_whole_run_around_every_policy():
    rewards, use, budget = menus(160)
    instance, alarms = bw.Instance.from_arrays(rewards, use, budget), set()
    for policy in (*every_policy([0.9, 0.1]), bw.Custom(chooser(first_that_fits), 0)):
        blend = bw.Blend([policy, bw.Greedy(0.2)], [0.6, 0.4], **TOLD)
        guard = bw.Guarded(policy, 0.2, 1, 1 / 8, lead=20, allowance=3, **TOLD)
        shield = bw.Shielded(policy, 0.7, **TOLD)
        for wrapped in (blend, guard, shield, bw.Guarded(bw.Blend([policy], [1]), 0.2, **TOLD)):
            live, outcome = bw.Live(wrapped, budget, 160), bw.run(wrapped, instance, actions=True)
            assert live_choices(live, rewards, use) == outcome.actions.tolist()
            assert (live.alarm_time, live.reward) == (outcome.alarm_time, outcome.reward)
            alarms.add(outcome.alarm_time is None)
    assert alarms == {True, False}


def test_a_refused_request_changes_nothing_and_no_policy_is_asked_twice():
    rewards, use, budget = menus(200)
    coins, asked = np.random.default_rng(0), []

    def toss(request, remaining):
        asked.append(request.period)
        return 0 if coins.random() < 0.4 else None

    live = bw.Live(bw.Guarded(bw.Custom(chooser(toss), 0), 0, **TOLD), budget, 200)
    live_choices(live, rewards[:100], use[:100])
    before = live.reward, live.remaining.tolist()
    with pytest.raises(ValueError, match="a reward of 2 exceeds top_reward, 1"):
        live.choose(bw.Request(101, np.array([2.0]), np.ones((1, 2))))
    with pytest.raises(ValueError, match="a use of 3 of resource 1 exceeds its largest_use, 1"):
        live.choose(bw.Request(101, np.array([1.0]), np.array([[1.0, 3.0]])))
    assert (live.reward, live.remaining.tolist()) == before != (0, budget)
    live.choose(bw.Request(101, rewards[100], use[100]))
    assert asked == [*range(1, 102)]


def test_an_empty_menu_is_an_idle_period_in_live_too():
    worths = [1 / 8, 7 / 8, 0, 0, 0, 1 / 4, 0, 1 / 8, 7 / 8, 1 / 4]
    listed = [[(worth, [1])] if worth else [] for worth in worths]
    rewards = [np.array([worth][: len(menu)]) for worth, menu in zip(worths, listed, strict=True)]
    use = [np.ones((len(menu), 1)) for menu in listed]
    paced = bw.Paced(0.5)
    for policy in paced, bw.Guarded(paced, 0.5, **TOLD), bw.Shielded(paced, 0.5, **TOLD):
        whole = bw.run(policy, bw.Instance.from_menus(listed, [2]), actions=True)
        assert live_choices(bw.Live(policy, [2], 10), rewards, use) == whole.actions.tolist()


def test_the_alarm_comes_at_the_first_cut_at_which_the_promise_is_missed():
    instance = units([0] * 500 + [1] * 500, 500)
    idle = bw.Greedy(9)
    # Greedy's share of the budget buys 100 ones by period 600, and 200 by period 700.
    for allowance, expected in ((99, 600), (100, 700), (500, None)):
        guard = bw.Guarded(idle, 0.5, trust=1, delta=0.1, allowance=allowance)
        assert bw.run(guard, instance).alarm_time == expected


def test_on_iid_requests_the_guard_leaves_mirror_descent_alone():
    instance = units(np.random.default_rng(0).random(50_000), 10_000)
    known = bw.Units.of(instance)
    for inner, scale in (bw.MirrorDescent(0), known), (bw.MirrorDescent(3, step=0.001), None):
        alone = bw.run(inner, instance, actions=True, units=scale)
        guarded = bw.run(bw.Guarded(inner, 0.8, trust=1), instance, actions=True)
        assert (guarded.alarm_time, guarded.actions.tolist()) == (None, alone.actions.tolist())


def test_units_change_no_decision():
    rewards, use, budget = menus()

    def choices(worth, scale):
        instance = bw.Instance.from_arrays(rewards * worth, use * scale, np.multiply(budget, scale))
        prices = worth * np.array([0.2, 0.3]) / scale
        blend = bw.Blend([bw.Greedy(prices), bw.Paced(prices)], [0.5, 0.5])
        shield = bw.Shielded(bw.Greedy(9 * prices), prices)
        guard = bw.Guarded(bw.Greedy(9 * prices), prices, trust=1)
        outcomes = [bw.run(policy, instance, actions=True) for policy in (blend, guard, shield)]
        assert outcomes[1].alarm_time
        assert outcomes[2].overruled
        return [outcome.actions.tolist() for outcome in outcomes]

    assert choices(1, np.ones(2)) == choices(1024, np.array([2.0**-9, 2.0**7]))


def test_requests_that_offer_or_use_nothing():
    for requests, budget, most in (([[]] * 9, [0], 0), ([[(2, [0, 0])]] * 9, [0, 5], 18)):
        instance = bw.Instance.from_menus(requests, budget)
        assert bw.run(bw.Guarded(bw.Greedy(0), 0), instance).reward == most
        assert bw.run(bw.Blend([bw.Greedy(0)], [1]), instance).reward == most
        assert bw.run(bw.Shielded(bw.Greedy(0), 0), instance).promised == most


def test_the_default_allowances_are_of_order_root_t():
    setting = ours.Setting((Fraction(1, 4),), 1, (1,))
    # Lead: 16 √T + 4. Allowance: 4 + 8 √T + (9/32) √T, and 4 (2 √T + 2), since 16^4 ≥ T.
    assert ours.default_allowances(setting, 10_000) == (1604, 4 + 800 + Fraction(225, 8) + 808)
    ample = ours.Setting((Fraction(1, 4), 100), 1, (1, 1))
    for descent in None, ((0, 0), Fraction(1, 100)):  # a resource that cannot run out is free
        assert ours.default_allowances(ample, 10_000, descent) == (1604, Fraction(13121, 8))
    assert reference.decline(1) == ours.top_action(setting, (Action(0, (1,)),))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bw.Blend(bw.Greedy(0), [1]), "policies must be a list"),
        (lambda: bw.Blend([bw.Greedy], [1]), "is not a policy"),
        (lambda: bw.Blend([], []), "at least one"),
        (lambda: bw.Blend([bw.Greedy(0)], [0.5, 0.5]), "1 policies and 2 weights"),
        (lambda: bw.Blend([bw.Greedy(0)] * 2, [0.7, 0.7]), "add up to at most 1, not 1.4"),
        (lambda: bw.Blend([bw.Greedy(0)] * 2, [1, -1]), "negative"),
        (lambda: bw.run(bw.Guarded(bw.MirrorDescent(0, 1), 0), units([1e160] * 2, 1)), "overflow"),
        (lambda: bw.Guarded(bw.Greedy(0), 0, trust=2), "trust must be from 0 to 1"),
        (lambda: bw.Guarded(bw.Greedy(0), 0, delta=0), "delta must be above 0"),
        (lambda: bw.Guarded(bw.Greedy(0), 0, lead=float("nan")), "lead is NaN"),
        (lambda: bw.Live(bw.Guarded(bw.Greedy(0), 0), [1], 5), "must be told top_reward"),
        (lambda: bw.Live(bw.Blend([bw.Greedy([1, 2])], [1], **TOLD), [1], 5), "has length 2"),
        (lambda: bw.run(bw.Guarded(bw.Greedy(0), [1, 2]), units([1], 1)), "has length 2"),
        (lambda: bw.run(bw.Guarded(bw.Greedy(0), 0, **TOLD), units([3], 1)), "reward of 3 exceeds"),
        (lambda: bw.run(bw.Guarded(bw.Greedy(0), 0), units([1], 0)), "budget for resource 0"),
        (lambda: bw.Shielded(bw.Greedy(0), 0, trust=2), "trust must be from 0 to 1"),
        (lambda: bw.Shielded(bw.Greedy(0), 0, crowd=0), "crowd must be a whole number"),
        (lambda: bw.run(bw.Shielded(bw.Greedy(0), 0, top_yield=-1), units([1], 1)), "negative"),
        (lambda: bw.Live(bw.Shielded(bw.Greedy(0), 0), [1], 5), "must be told top_reward"),
    ],
)
def test_bad_arguments_name_their_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()
