"""Several requests in one period, and a policy in other units."""

from fractions import Fraction

import numpy as np
import pytest

import bothworlds as bw
from strategies import crowd, every_policy, served


def test_further_requests_raise_the_price_and_take_no_time():
    """With step 1/4 and 1 unit a period, a period lowers the price by 1/4 and a sale raises it."""
    periods, rewards = [0, 0, 0, 0, 1, 1, 3, 3], [9, 9, 1.3, 1.2, 1.4, 1.6, 1.4, 1.3]
    instance = bw.Instance.from_rows(periods, rewards, np.ones((8, 1)), [8], 8, requests=range(8))
    price, now, expected = Fraction(1), 0, []
    for period, reward in zip(periods, rewards, strict=True):
        first = period >= now
        price = max(price - Fraction(max(period - now, 0), 4), 0)
        expected.append(0 if reward >= price else -1)
        price += Fraction((reward >= price) - first, 4)
        now = period + 1
    outcome = bw.run(bw.MirrorDescent(1, step=0.25), instance, actions=True)
    assert outcome.actions.tolist() == expected == [0, 0, 0, -1, -1, 0, 0, 0]
    assert bw.alpha_star(instance) == 4
    assert bw.best_fixed_price(instance).reward == pytest.approx(sum(rewards))


@pytest.mark.parametrize("seed", range(3))
def test_live_decides_a_crowd_as_a_whole_run_does(seed):
    (instance, requests), switched = crowd(seed), False
    for policy in every_policy([0.4, 0.2]):
        for units in (None, bw.Units.of(instance)):
            whole = bw.run(policy, instance, actions=True, units=units)
            live = bw.Live(policy, instance.budget, instance.horizon, units=units)
            assert served(live, requests) == whole.actions.tolist()
            assert (live.reward, *live.remaining) == pytest.approx((whole.reward, *whole.remaining))
            switched |= whole.switch_time is not None
    assert switched


def test_an_empty_menu_does_not_use_up_its_period():
    instance, requests = crowd(0)
    for policy in every_policy([0.4, 0.2]):
        live = bw.Live(policy, instance.budget, instance.horizon)
        choices = [served(live, [bw.Request(r.period, [], []), r])[1] for r in requests]
        assert choices == bw.run(policy, instance, actions=True).actions.tolist()


def test_a_guarantee_for_single_requests_is_not_offered_to_a_crowd():
    (instance, requests), known = crowd(0), {"top_reward": 1, "largest_use": 1}
    guard = bw.Guarded(bw.Paced(0), 0, **known)
    for policy in (guard, bw.Blend([guard], [1], **known)):
        with pytest.raises(ValueError, match="one request a period"):
            bw.run(policy, instance)
        with pytest.raises(ValueError, match="one request a period"):
            served(bw.Live(policy, instance.budget, instance.horizon), requests)


@pytest.mark.parametrize(("horizon", "least"), [(30, 0.97), (1440, 0.99)])
def test_paced_need_not_know_how_many_requests_come(horizon, least):
    def season(seed, rise):
        rng, count = np.random.default_rng(seed), 20_000
        periods = np.sort(rng.integers(horizon, size=count))
        rewards = rng.random(count) * np.linspace(1 - rise, 1, count)
        table = periods, rewards, np.ones((count, 1)), [count / 4], horizon
        return bw.Instance.from_rows(*table, requests=range(count))

    for policy, rise in ((bw.Paced(0.2), 0), (bw.Paced.fit(season(0, 0.8)), 0.8)):
        today = season(1, rise)
        assert bw.run(policy, today).reward > least * bw.relaxation(today).value


def test_units_are_the_largest_amounts_in_a_period():
    use = [[1, 0, 0], [2, 5, 0], [3, 0, 0], [4, 1, 0]]
    table = [0, 0, 0, 2], [6, 1, 2, 7], use, [9, 9, 11], 3
    alone, crowded = (bw.Instance.from_rows(*table, requests=r) for r in (None, [0, 0, 1, 1]))
    assert (bw.Units.of(alone).reward, *bw.Units.of(alone).resources) == (7, 4, 5, 11)
    assert (bw.Units.of(crowded).reward, *bw.Units.of(crowded).resources) == (8, 5, 5, 11)


def test_in_units_a_policy_decides_as_on_the_scaled_instance():
    rng, money, amounts = np.random.default_rng(0), 1024, np.array([1 / 64, 32])
    rewards, use = rng.random((40, 3)), rng.random((40, 3, 2))
    small = bw.Instance.from_arrays(rewards, use, [6, 7])
    large = bw.Instance.from_arrays(rewards * money, use * amounts, small.budget * amounts)

    def policies(prices, top, largest, earlier):
        inner = [bw.MirrorDescent(prices), bw.Paced.fit(earlier)]
        blend = bw.Blend(inner, [0.5, 0.5], top_reward=top, largest_use=largest)
        return [blend, bw.Guarded(inner[0], prices), *every_policy(prices)[1:]]

    prices = np.array([0.4, 0.2])
    theirs = policies(prices * money / amounts, money, amounts, large)
    for plain, scaled in zip(policies(prices, 1, 1, small), theirs, strict=True):
        options = {"actions": True, "prices": True}
        expected = bw.run(plain, small, units=bw.Units(1, 1), **options)
        found = bw.run(scaled, large, units=bw.Units(money, amounts), **options)
        assert np.array_equal(found.actions, expected.actions)
        assert found.reward == expected.reward * money
        assert np.array_equal(found.remaining, expected.remaining * amounts)
        assert expected.prices is None or (found.prices == expected.prices * money / amounts).all()
    with pytest.raises(ValueError, match="units lists 1 resource"):
        bw.run(bw.Greedy(0), small, units=bw.Units(1, [1]))
