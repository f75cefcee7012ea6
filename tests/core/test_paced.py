"""Paced, our own policy."""

import pickle
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bothworlds as bw
from bothworlds.hindsight.packing import Packing
from bothworlds.paced.plan import bids_of
from strategies import problems


def test_paced_starts_at_the_prediction_and_takes_its_first_step_by_the_formula():
    instance = bw.Instance.from_arrays([[3], [1], [1], [1]], np.ones((4, 1, 1)), [2])
    prices = bw.run(bw.Paced(2), instance, prices=True).prices[:, 0]
    # Rewards 3 and 1 have deviation 1, and margins of size 1. It aimed at 1/2, used 1, has 1 left.
    assert prices[:2] == pytest.approx(
        [2, 2 + 2 * (1 + 1) * (1 / (0.5 + 4) + 1 / (1 + 1)) * (1 - 0.5)]
    )


def test_paced_recovers_from_a_bad_prediction_with_sampled_purchases():
    rng = np.random.default_rng(0)
    chances, tags, stock = rng.uniform(0, 0.4, (6, 8)), np.arange(1.0, 9), np.full(8, 150)
    instance = bw.Instance.from_assortments(
        chances,
        tags,
        stock,
        arrivals=rng.integers(6, size=2000),
        size=2,
        draws=rng.random((2000, 2)),
    )
    assert bw.run(bw.Paced(2 * tags), instance).reward > 0.9 * bw.relaxation(instance).value


def units(rewards, budget):
    """Accept or decline for one unit. A reward of 0 is an idle period."""
    rewards = np.asarray(rewards, float)
    arrivals = np.where(rewards > 0, np.arange(len(rewards)), -1)
    use = np.ones((len(rewards), 1, 1))
    return bw.Instance.from_arrays(rewards[:, None], use, [budget], arrivals=arrivals)


def rising(seed, horizon=2000):
    return np.random.default_rng(seed).random(horizon) * np.linspace(0.1, 1, horizon)


def share(policy, instance):
    return bw.run(policy, instance).reward / bw.relaxation(instance).value


def test_a_right_price_is_kept_where_sales_are_rare_and_a_wrong_one_is_given_up():
    rng, shares = np.random.default_rng(0), []
    for _ in range(40):
        instance = units(rng.lognormal(0, 1.5, 3000) * rng.lognormal(0, 1, 60).repeat(50), 30)
        price = bw.relaxation(instance).prices
        shares.append([share(bw.Paced(factor * price), instance) for factor in (1, 0.25, 4)])
    assert (np.mean(shares, axis=0) > [0.9, 0.8, 0.8]).all()


def test_a_first_large_order_does_not_throw_the_price():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        sizes = rng.choice([1.0, 100.0], (1500, 1), p=[0.9, 0.1])
        rewards = sizes * rng.random((1500, 1))
        instance = bw.Instance.from_arrays(rewards, sizes[:, None], [0.3 * sizes.sum()])
        assert share(bw.Paced(bw.relaxation(instance).prices), instance) > 0.8


def test_nights_and_weekends_cost_little():
    rng, minutes = np.random.default_rng(0), np.arange(28 * 1440)
    (open_,) = np.nonzero((minutes % 1440 < 480) & (minutes // 1440 % 7 != 3))
    shares = []
    for _ in range(10):
        times, sizes = np.sort(rng.choice(open_, 1500, replace=False)), rng.lognormal(0, 1, 1500)
        rows = times, sizes * rng.lognormal(0, 0.5, 1500), sizes[:, None]
        instance = bw.Instance.from_rows(*rows, [sizes.sum() / 2], times[-1] + 1)
        shares.append(share(bw.Paced(1), instance))
    assert np.mean(shares) > 0.97


def test_the_plan_is_the_lps_and_equal_requests_share_alike():
    # The budget covers every 5, and half of the 2s.
    policy = bw.Paced.fit(units([2] * 128 + [1] * 64 + [5] * 64, 128))
    assert policy.prediction == pytest.approx([2])
    knots = np.interp(np.arange(257), [0, 128, 192, 256], [0, 0.5, 0.5, 1])
    assert policy.plan[:, 0] == pytest.approx(knots)


@pytest.mark.parametrize("seed", range(4))
def test_one_steady_path_leaves_a_long_run_as_it_is_with_the_prices_alone(seed):
    earlier, today = (units(r, 500) for r in np.random.default_rng(seed).random((2, 1000)))
    fitted = bw.Paced.fit(earlier)
    ours, plain = (bw.run(p, today, prices=True) for p in (fitted, bw.Paced(fitted.prediction)))
    assert np.array_equal(ours.prices, plain.prices)


@pytest.mark.parametrize("seed", range(4))
def test_the_last_units_have_the_prices_of_bellmans_equation(seed):
    """Each period has a request in one of four paths, so it comes with probability 1/4."""
    rng = np.random.default_rng(seed)
    rewards, owners = rng.integers(1, 20, 40), rng.integers(4, size=40)
    paths = [units(rewards * (owners == k), 4) for k in range(4)]

    @cache
    def value(t, stock):
        if t == 40 or stock == 0:
            return Fraction(0)
        keep, sell = value(t + 1, stock), int(rewards[t]) + value(t + 1, stock - 1)
        return keep + max(sell - keep, 0) / 4

    outcome, stock = bw.run(bw.Paced.fit(paths), paths[0], prices=True, actions=True), 4
    for t in paths[0].busy_periods:
        if stock:
            expected = value(t + 1, stock) - value(t + 1, stock - 1)
            assert outcome.prices[t, 0] == pytest.approx(float(expected))
        stock -= int(outcome.actions[t] == 0)


@pytest.mark.parametrize("picks", [1, 2])
def test_a_bid_is_worth_what_it_adds_to_the_best_action_without_its_resource(picks):
    rng = np.random.default_rng(picks)
    use = rng.random((30, 4, 3)) * (rng.random((30, 4, 3)) < 0.5)
    instance = bw.Instance.from_arrays(rng.random((30, 4)), use, [5] * 3)
    if picks == 2:
        chances, tags = rng.random((30, 3)), [1, 0.7, 0.4]
        instance = bw.Instance.from_assortments(chances, tags, [5] * 3, arrivals=range(30), size=2)
    packing, prices = Packing.of(instance), np.array([0.5, 0.1, 0.3])
    margins, use = packing.margins(prices), packing.use.toarray()
    expected = []
    for kind, j in np.ndindex(30, 3):
        ours, others = ((packing.group == kind) & side for side in (use[:, j] > 0, use[:, j] == 0))
        displaced = sorted([*margins[others], 0, 0], reverse=True)[picks - 1]
        expected += [margins[o] + prices[j] * use[o, j] - displaced for o in np.flatnonzero(ours)]
    assert np.sort(bids_of(packing, prices).values) == pytest.approx(np.sort(expected))


@pytest.mark.parametrize(
    ("horizon", "budget"), [(2000, 1000), (2000, 400), (8000, 4000), (500, 99)]
)
def test_a_fitted_policy_waits_for_late_requests_at_any_horizon_and_budget(horizon, budget):
    policy, today = bw.Paced.fit(units(rising(0), 1000)), units(rising(1, horizon), budget)
    assert share(policy, today) > 0.97 > 0.92 > share(bw.Paced(policy.prediction), today)


def test_another_budget_is_as_if_the_history_had_had_it():
    today = units(rising(1), 300)
    refitted, direct = (bw.Paced.fit(units(rising(0), budget)) for budget in (1000, 300))
    bw.run(refitted, units(rising(2), 1000))  # what it remembers of this must not matter
    runs = (bw.run(p, today, prices=True) for p in (pickle.loads(pickle.dumps(refitted)), direct))
    assert np.array_equal(*(run.prices for run in runs))


@pytest.mark.parametrize("paths", [1, 10])
def test_a_plan_that_is_the_wrong_way_round_is_given_up(paths):
    policy = bw.Paced.fit(units(rising(seed), 1000) for seed in range(paths))
    today = units(rising(99)[::-1], 1000)
    by_half_time = (bw.run(policy, today, actions=True).actions[:1000] == 0).mean()
    assert policy.plan[128, 0] < 0.35
    assert by_half_time == pytest.approx(0.5, abs=0.05)


def test_a_fitted_policy_is_free_of_scale():
    rng, scale = np.random.default_rng(0), np.array([1e4, 1e-3])
    rewards = rng.random((4, 400, 3)) * np.linspace(0.1, 1, 400)[:, None]
    use, taken = rng.random((4, 400, 3, 2)), []
    for money, amounts in ((1, np.ones(2)), (1e6, scale)):
        *earlier, today = (
            bw.Instance.from_arrays(r * money, u * amounts, [60, 90] * amounts)
            for r, u in zip(rewards, use, strict=True)
        )
        taken.append(bw.run(bw.Paced.fit(earlier), today, actions=True).actions)
    assert np.array_equal(*taken)


@pytest.mark.parametrize("sampled", [False, True])
def test_a_fitted_policy_keeps_stock_for_the_days_of_high_prices(sampled):
    rng = np.random.default_rng(0)
    chances, tags = rng.uniform(0.1, 0.4, (5, 6)), np.outer([1, 4], np.arange(1.0, 7))
    earlier, today = (
        bw.Instance.from_assortments(
            chances,
            tags,
            np.full(6, 30),
            arrivals=rng.integers(5, size=1000),
            size=2,
            days=np.arange(1000) // 500,
            draws=rng.random((1000, 2)) if sampled else None,
        )
        for _ in range(2)
    )
    policy = bw.Paced.fit(earlier)
    assert share(policy, today) > 0.95 > share(bw.Paced(policy.prediction), today)


def bidders(seed):
    rng = np.random.default_rng(0)
    bids = rng.integers(1, 10, (30, 20)) / 10 * (rng.random((30, 20)) < 0.25)
    menus = [[(bid, {j: bid}) for j, bid in enumerate(row) if bid] for row in bids]
    arrivals = np.random.default_rng(seed).integers(30, size=2000)
    return bw.Instance.from_menus(menus, 1400 * bids.sum(axis=0) / bids.sum(), arrivals=arrivals)


def test_where_reward_is_spend_no_price_stays_above_it():
    assert bw.run(bw.Paced(50), bidders(1), prices=True).prices[200:].max() <= 1 + 1e-12


def test_budgets_that_stand_in_for_each_other_are_not_priced_alone():
    """Priced alone, they lose several points here."""
    policy, today = bw.Paced.fit([bidders(seed) for seed in range(3)]), bidders(9)
    assert share(policy, today) > share(bw.Paced(policy.prediction), today) - 0.005


@given(st.integers(1, 3).flatmap(lambda m: st.lists(problems([m]), min_size=2, max_size=4)))
def test_any_history_gives_a_feasible_run(drawn):
    today, *earlier = (
        bw.Instance.from_menus(
            [[(float(a.reward), np.array(a.use, float)) for a in menu] for menu in p.requests],
            np.array(p.budget, float),
        )
        for p in drawn
    )
    policy = bw.Paced.fit(earlier)
    outcome = bw.run(policy, today, prices=True)
    assert (np.isfinite(outcome.prices) & (outcome.prices >= 0)).all()
    assert outcome.reward <= bw.relaxation(today).value * (1 + 1e-9)
    assert (np.diff(policy.plan, axis=0) >= -1e-12).all()
    assert policy.plan[[0, -1]] == pytest.approx(np.outer([0, 1], np.ones(today.resources)))


TWO = bw.Instance.from_menus([[(1, [1, 1])]], [1, 1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bw.Paced.fit([]), "one Instance or several, not"),
        (lambda: bw.Paced.fit("old.csv"), "one Instance or several, not 'old.csv'"),
        (lambda: bw.Paced.fit([units([1], 1), TWO]), r"earlier\[1\] has 2 resource"),
        (lambda: bw.run(bw.Paced.fit(units([1], 1)), TWO), "fitted on 1 resource"),
        (lambda: bw.Live(bw.Paced.fit(TWO), [1], 5), "fitted on 2 resource"),
    ],
)
def test_a_history_that_does_not_fit_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
