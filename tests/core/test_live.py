"""Policies in plain Python, and built-in ones run live."""

import numpy as np
import pytest

import bothworlds as bw
from bothworlds.engine.descent import Descent
from strategies import chooser, every_policy

ONES = bw.Instance.from_arrays(np.ones((5, 1)), np.full((5, 1, 1), 0.1), [0.3])


def ragged(seed, horizon=80):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(0, 4, horizon)
    menus = [
        [(rng.integers(5) / 2, rng.integers(0, 3, 2) / 10) for _ in range(size)] for size in sizes
    ]
    return bw.Instance.from_menus(menus, [2.3, 1.1])


@pytest.mark.parametrize("seed", range(3))
def test_live_policies_decide_as_in_a_whole_run(seed):
    instance, switched = ragged(seed), False
    for policy in every_policy([6.0, 2.0]):
        live = bw.Custom(
            lambda _, budget, horizon, policy=policy: bw.Live(policy, budget, horizon), 0
        )
        whole, stepwise = (bw.run(p, instance, actions=True) for p in (policy, live))
        assert np.array_equal(whole.actions, stepwise.actions)
        assert whole.reward == pytest.approx(stepwise.reward)
        assert np.array_equal(whole.depletion_times, stepwise.depletion_times)
        switched |= whole.switch_time is not None
    assert switched


def test_live_sa_moves_its_printed_step_as_in_a_whole_run():
    rng, resources = np.random.default_rng(1), 2500  # so many that the printed rule does move it
    rewards, use = rng.random((48, 2)), rng.random((48, 2, resources))
    instance = bw.Instance.from_arrays(rewards, use, np.full(resources, 10))
    policy = bw.StochasticArrival(0.5 / resources, first_step=1e-5)
    whole = bw.run(policy, instance, actions=True)
    live = bw.Custom(lambda _, budget, horizon: bw.Live(policy, budget, horizon), 0)
    assert whole.step_moved
    assert np.array_equal(whole.actions, bw.run(live, instance, actions=True).actions)


def test_live_refuses_a_bad_request_and_goes_on():
    live = bw.Live(bw.Greedy(0), [1], horizon=3)
    assert live.choose(bw.Request(2, [], np.empty((0, 1)))) is None
    for request, message in [
        (bw.Request(1, [1], [[1]]), "period 1 is over"),
        (bw.Request(4, [1], [[1]]), "period 4 is past the horizon, which ends with period 3"),
        (bw.Request(2.5, [1], [[1]]), "whole number"),
        (bw.Request(3, [-1], [[1]]), "negative"),
        (bw.Request(3, [1], [[np.inf]]), "infinite"),
        (bw.Request(3, [1, 1], [[1]]), "consumption has shape"),
        (bw.Request(3, [1], [[1, 1]]), "consumption has shape"),
        (bw.Request(3, [np.nan], [[1]]), "NaN"),
    ]:
        before, arrays = live.to_json(), (np.array(part, float) for part in request[1:])
        for form in (request, bw.Request(request.period, *arrays)):  # arrays take another way
            with pytest.raises(ValueError, match=message):
                live.choose(form)
        assert live.to_json() == before
    assert (live.choose(bw.Request(3, [1, 4], [[1], [1]])), live.reward) == (1, 4)


def test_a_policy_gets_copies_that_lead_to_nothing_else():
    def vandal(request, remaining):
        assert request.rewards.base is request.consumption.base is remaining.base is None
        affordable = request.consumption[0, 0] <= remaining[0]
        request.rewards[:], request.consumption[:], remaining[:] = 99, 0, 99
        return 0 if affordable else None

    assert bw.run(bw.Custom(chooser(vandal), 0), ONES).reward == 3  # and 0.3 buys three of 0.1


@pytest.mark.parametrize(
    ("choose", "message"),
    [
        (lambda request, remaining: 0, "in period 4 of 5, the policy overspent"),
        (lambda request, remaining: -1, "in period 1 of 5, the policy returned -1, not None"),
        (lambda request, remaining: True, "returned True"),
        (
            lambda request, _: 1 / (request.period - 2) and None,
            r"period 2.*ZeroDivision.*live.py, line",
        ),
    ],
)
def test_a_failing_policy_is_reported_with_its_period(choose, message):
    with pytest.raises(bw.PolicyError, match=message):
        bw.run(bw.Custom(chooser(choose), 0), ONES)


@pytest.mark.parametrize(("amount", "items"), [(0.01, 100), (0.1, 7), (0.001, 3000), (0.07, 900)])
def test_a_policy_can_spend_its_whole_budget_without_long_floats(monkeypatch, amount, items):
    monkeypatch.setattr(np, "longdouble", np.float64)  # as on Windows and Apple silicon
    rewards, use = 1 + np.arange(items + 9)[:, None], np.full((items + 9, 1, 1), amount)
    instance = bw.Instance.from_arrays(rewards, use, [round(amount * items, 6)])
    eager = chooser(lambda request, remaining: 0 if amount <= remaining[0] else None)
    assert (bw.run(bw.Custom(eager, 0), instance, actions=True).actions == 0).sum() == items
    assert bw.relaxation(instance).prices == [9 / amount]  # the best request that is left out


def requests_of(seed, horizon=40):
    rng = np.random.default_rng(seed)
    return [bw.Request(t, rng.random(3), rng.random((3, 2))) for t in range(1, horizon + 1)]


@pytest.mark.parametrize("trouble", [ZeroDivisionError, KeyboardInterrupt])
def test_after_a_failing_switch_the_request_can_be_put_again(trouble):
    def decided(failures):
        asked = []

        def switch(past, reward):
            asked.append(past.horizon)
            if asked.count(20) <= failures and past.horizon == 20:
                raise trouble
            return past.horizon == 30

        prediction = np.array([0.3, 0.3])
        live, choices = bw.Live(bw.MainAlgorithm(prediction, 0.25, switch=switch), [6, 7], 40), []
        prediction[:] += 9 * failures  # the user's own array has no say afterwards
        for request in requests_of(0):
            before = live.reward, *live.remaining
            for _ in range(failures * (request.period == 20)):
                with pytest.raises(trouble):
                    live.choose(request)
                assert (live.reward, *live.remaining) == pytest.approx(before)
            choices.append(live.choose(request))
        assert asked == [10, *[20] * (failures + 1), 30]  # an answer is never asked for twice
        return choices

    assert decided(failures=2) == decided(failures=0)


def test_an_exception_halfway_through_any_policy_changes_nothing(monkeypatch):
    """The failed request is another than the one that follows, so a trace of it would show."""

    def failing(run, *_):
        monkeypatch.undo()
        run.state.spent[:] = run.state.anchor[:] = 99
        raise MemoryError

    blend = bw.Blend([bw.Paced(0.3), bw.Greedy(0.5)], [0.5, 0.5], top_reward=1, largest_use=1)
    for policy in (blend, *every_policy([0.4, 0.2])):
        whole, broken = (bw.Live(policy, [6, 7], 40) for _ in range(2))
        if broken._quick:
            continue  # one compiled call has no halfway
        for request, other in zip(requests_of(0), requests_of(1), strict=True):
            if request.period in (1, 10, 11, 27, 40):
                monkeypatch.setattr(Descent, "next_pause", failing)
                with pytest.raises(MemoryError):
                    broken.choose(other)
            assert broken.choose(request) == whole.choose(request)
        assert broken.reward == pytest.approx(whole.reward)


class Counting:
    def __init__(self, prediction, budget, horizon):
        self.prices = prediction

    def choose(self, request, remaining):
        self.prices += 1  # in place, which must not reach what is recorded


def test_a_run_records_the_prices_that_a_policy_has_before_each_request():
    gaps = bw.Instance.from_menus([[(1, [1])], [], [(1, [1])], [(1, [1])], [], []], [1])
    assert bw.run(bw.Custom(Counting, 5), gaps, prices=True).prices.T.tolist() == [
        [5, 6, 6, 7, 8, 8]
    ]
    assert bw.run(bw.Custom(chooser(lambda *_: None), 5), gaps, prices=True).prices is None
    with pytest.raises(bw.PolicyError, match="not one for each resource"):
        bw.run(bw.Custom(lambda *_: Counting(np.zeros(2), 0, 0), 5), gaps, prices=True)


def test_a_policy_that_cannot_be_made_is_not_blamed_on_our_files():
    with pytest.raises(bw.PolicyError, match=r"when it was made.*takes no arguments$"):
        bw.run(bw.Custom(type("Bare", (), {}), 0), ONES)
