"""Every option of the instances and of the hindsight functions, against SciPy and plain lists."""

import copy
import pickle
from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import optimize, sparse

import bothworlds as bw
from bothworlds import request_tables
from bothworlds.hindsight import lp, optimum, solvers
from bothworlds.hindsight.packing import Packing


@dataclass
class Written:
    """An instance, and beside it each period's options as (reward, consumption), spelt out."""

    instance: bw.Instance
    periods: list
    picks: int = 1
    sampled: bool = False

    def options(self):
        return [(t, *option) for t, menu in enumerate(self.periods) for option in menu]

    def best(self, weights=None, *, whole=False):
        """By HiGHS, with a column for each option of each period."""
        if not self.options():
            return 0.0
        times, rewards, use = map(np.array, zip(*self.options(), strict=True))
        weights = np.ones(len(self.periods)) if weights is None else weights
        rows = np.vstack([use.T, times == np.arange(len(self.periods))[:, None]])
        limits = np.append(self.instance.budget, weights * self.picks)
        return -optimize.milp(
            -rewards,
            integrality=whole,
            bounds=(0, weights[times]),
            constraints=(rows, -np.inf, limits),
            options={"mip_rel_gap": 0},
        ).fun

    def dual(self, prices, weights):
        margins = (sorted(max(r - g @ prices, 0) for r, g in menu) for menu in self.periods)
        earned = [sum(best[-self.picks :]) for best in margins]
        return weights @ earned + prices @ self.instance.budget


def written(seed):
    """Menus or assortments in eighths, which are exact, with arrivals, days, draws and a window."""
    rng = np.random.default_rng(seed)
    resources, kinds, horizon = rng.integers([1, 1, 1], [4, 5, 9])
    arrivals = rng.integers(-1, kinds, horizon)
    budget = rng.integers(0, 12, resources) / 4
    if seed % 2:
        menus = [
            [(rng.integers(9) / 2, rng.integers(0, 12, resources) / 8) for _ in range(size)]
            for size in rng.integers(0, 4, kinds)
        ]
        instance = bw.Instance.from_menus(menus, budget, arrivals=arrivals)
        case = Written(instance, [menus[kind] if kind >= 0 else [] for kind in arrivals])
    else:
        chances, prices = (
            rng.integers(0, 9, (kinds, resources)) / 8,
            rng.integers(0, 4, (3, resources)),
        )
        size, days, sampled = rng.integers(1, 3), rng.integers(3, size=horizon), seed % 4 == 0
        draws = rng.random(((arrivals >= 0).sum(), size)) if sampled else None
        instance = bw.Instance.from_assortments(
            chances, prices, budget, arrivals=arrivals, size=size, days=days, draws=draws
        )
        periods = [
            [
                (chance * price, chance * np.eye(resources)[j])
                for j, (chance, price) in enumerate(zip(chances[kind], prices[day], strict=True))
                if kind >= 0 and chance * price > 0
            ]
            for kind, day in zip(arrivals, days, strict=True)
        ]
        case = Written(instance, periods, size, sampled)
    if seed % 3 == 0:
        start, stop = np.sort(rng.choice(horizon + 1, 2, replace=False))
        case = replace(
            case, instance=instance.window(start, stop), periods=case.periods[start:stop]
        )
    return case


CASES = [written(seed) for seed in range(400)]


@pytest.mark.parametrize(("weight", "value"), [(0, 0), (0.1, 1), (0.5, 5), (3, 5), (1e300, 5)])
def test_a_weight_limits_an_action_of_which_only_a_part_fits(weight, value):
    instance = bw.Instance.from_menus([[(10, [2, 2])]], [1, 1])
    assert bw.relaxation(instance, weights=[weight]).value == pytest.approx(value)


@pytest.mark.parametrize("levels", [None, [0, 1], [0, 0.05, 0.3, 0.9], [0.001, 0.5, 2.5, 400]])
def test_the_relaxation_agrees_with_highs(levels):
    for seed, case in enumerate(CASES):
        count = case.instance.horizon
        weights = levels and np.random.default_rng(seed).choice(levels, count).astype(float)
        relaxed, value = bw.relaxation(case.instance, weights=weights), case.best(weights)
        assert relaxed.exact
        assert relaxed.lower == relaxed.value == pytest.approx(value, abs=1e-9), seed
        assert relaxed.split_requests <= case.instance.resources, seed
        weights = np.ones(count) if weights is None else weights
        assert case.dual(relaxed.prices, weights) == pytest.approx(value, abs=1e-9), seed
        for step in 1e-3 * np.eye(len(relaxed.prices))[relaxed.prices > 1e-3]:
            assert case.dual(relaxed.prices - step, weights) > value + 1e-9, seed  # the lowest


@pytest.mark.parametrize("scale", [1e-25, 1e-9, 1e12, 1e25])
def test_the_relaxation_grows_in_proportion_to_weights_and_budget(scale):
    for seed, case in enumerate(CASES[:150]):
        weights = np.random.default_rng(seed).choice([0, 0.3, 1, 7], case.instance.horizon)
        grown = replace(case.instance, budget=case.instance.budget * scale)
        value = bw.relaxation(grown, weights=weights * scale).value / scale
        assert value == pytest.approx(case.best(weights), abs=1e-9), seed


def test_the_optimum_the_dual_function_and_alpha_star_agree_with_the_lists():
    for seed, case in enumerate(CASES):
        instance, rng = case.instance, np.random.default_rng(seed)
        best, found = case.best(whole=True), bw.offline_optimum(instance)
        assert (found.exact, found.lower) == (True, pytest.approx(best)), seed
        hurried = bw.offline_optimum(instance, time_limit=0)
        assert hurried.lower - 1e-9 <= best <= hurried.upper + 1e-9, seed
        prices = rng.random(instance.resources) * 3
        dual = case.dual(prices, np.ones(instance.horizon))
        assert bw.dual_function(instance, prices) == pytest.approx(dual), seed
        if instance.budget.all():
            uses = [np.ceil(use) if case.sampled else use for *_, use in case.options()]
            ratio = max([1, *((use / instance.rate).max() for use in uses)])
            assert bw.alpha_star(instance) == pytest.approx(ratio), seed


@pytest.mark.parametrize("at_once", [2, 2**20])
def test_depletion_counts_the_actions_that_arrive_and_no_others(at_once, monkeypatch):
    monkeypatch.setattr(request_tables, "_LISTED_AT_ONCE", at_once)
    depleted = 0
    for seed, case in enumerate(CASES):
        outcome = bw.run(bw.Greedy(0), replace(case.instance))  # which has remembered nothing
        for j, left in enumerate(outcome.remaining):
            uses = [1 if case.sampled else use[j] for *_, use in case.options() if use[j] > 0]
            assert outcome.depleted[j] == (left + 1e-12 < min(uses, default=0)), seed
            assert outcome.depleted[j] or outcome.depletion_times[j] == case.instance.horizon
        depleted += outcome.depleted.sum()
    assert depleted > 100


def test_what_is_remembered_cannot_be_edited():
    instance = bw.Instance.from_menus([[(reward, [1, 1])] for reward in (3, 2, 1)], [3, 3])
    bw.relaxation(instance).prices[:] = 99
    copies = [pickle.loads(pickle.dumps(instance)), copy.deepcopy(instance), instance.window(0, 2)]
    fitted = bw.Paced.fit(instance)
    predictions = fitted.prediction, copy.deepcopy(fitted).prediction
    for array in (*(one.budget for one in (instance, *copies)), *predictions):
        with pytest.raises(ValueError, match="read-only"):
            array[:] = 1
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    relaxed = bw.relaxation(instance)
    assert (relaxed.value, *relaxed.prices) == (6, 0, 0)
    assert bw.relaxation(replace(instance, budget=[1, 1])).value == 3


@pytest.mark.parametrize("budget", [[], 2, [2], [1, 2, 3], [-1, 1], [np.nan, 1], [np.inf, 1]])
def test_a_replaced_budget_is_checked_like_the_first(budget):
    instance = bw.Instance.from_menus([[(1, [0.1, 0])]] * 7, [1, 1])
    with pytest.raises(ValueError, match="budget"):
        replace(instance, budget=budget)
    assert bw.run(bw.Greedy(0), replace(instance, budget=np.float32([0.7, 0]))).reward == 7


@pytest.mark.parametrize("weight", [1e-9, 1, 1e5, 1e9, 1e15])
def test_prices_and_splits_at_any_weight(weight):
    empty = bw.Instance.from_menus([[(2, [0]), (4, [1])]], [0])
    assert bw.relaxation(empty, weights=[weight]).prices == pytest.approx([2])
    free = bw.Instance.from_menus([[(2, [0]), (1, [1])], [(1, [1]), (2, [0])]], [5])
    assert bw.relaxation(free, weights=[1e9, weight]).split_requests == 0


def large(periods, actions, resources, density=1.0):
    rng, rows = np.random.default_rng(0), periods * actions
    use = sparse.random_array((rows, resources), density=density, rng=rng).toarray()
    rewards, budget = rng.random(rows) * use.sum(axis=1), use.sum(axis=0) / actions / 4
    options = [*zip(rewards, use, strict=True)]
    instance = bw.Instance.from_rows(np.arange(rows) // actions, rewards, use, budget, periods)
    return Written(instance, [options[t * actions : (t + 1) * actions] for t in range(periods)])


@pytest.mark.parametrize("shape", [(1, 30_000, 1), (3, 9000, 4), (1500, 3, 2)])
def test_sifting_agrees_with_highs_and_loads_a_part_only(shape, monkeypatch):
    case, sizes = large(*shape), []
    monkeypatch.setattr(lp, "check_loadable", lambda packing, _: sizes.append(len(packing.rewards)))
    weights = np.random.default_rng(1).uniform(0.2, 1.5, shape[0])
    assert bw.relaxation(case.instance, weights=weights).value == pytest.approx(case.best(weights))
    assert max(sizes) < shape[0] * shape[1]


def test_bids_are_solved_within_the_fixed_work():
    """Where reward is spend, every option is tied at the price of 1."""
    bids = np.random.default_rng(0).integers(1, 1000, (20_000, 5))
    instance = bw.Instance.from_arrays(bids, bids[..., None], [3 * 10**6])
    relaxed = bw.relaxation(instance, time_limit=0)
    assert (relaxed.exact, relaxed.value) == (True, pytest.approx(3 * 10**6))


@pytest.fixture
def no_work(monkeypatch):
    """The fixed amount of work is as little for a small program as it is for a large one."""
    monkeypatch.setattr(solvers, "_WORK", [1e-9] * 3)


@pytest.mark.parametrize(("loadable", "apart"), [(10**6, 0.01), (3000, 0.4)], ids=["all", "sample"])
@pytest.mark.parametrize("actions", [1, 3])
def test_an_lp_that_runs_out_of_time_gives_bounds(no_work, monkeypatch, actions, loadable, apart):
    monkeypatch.setattr(lp, "LOADABLE", loadable)
    case = large(1200 // actions, actions, 40, density=0.1)
    value = case.best()
    with pytest.warns(UserWarning, match="not solved in time"):
        relaxed = bw.relaxation(case.instance, time_limit=0)
    assert not relaxed.exact
    assert (1 - apart) * value < relaxed.lower <= value <= relaxed.value < (1 + apart) * value
    assert bw.dual_function(case.instance, relaxed.prices) == relaxed.value
    found = bw.offline_optimum(case.instance, time_limit=0)
    assert (0.9 - apart) * value < found.lower <= value <= found.upper <= relaxed.value
    # What ran out of time does not stand in for the answer afterwards.
    assert bw.relaxation(case.instance).value == pytest.approx(value, rel=1e-9)


def test_what_has_no_time_limit_still_answers_after_fixed_work(no_work, monkeypatch):
    monkeypatch.setattr(optimum, "_WIDE", 1)
    monkeypatch.setattr(optimum, "_WIDE_SIZE", 1)
    case = large(600, 1, 40, density=0.1)
    instance, value = case.instance, case.best()
    assert optimum.optimum_exceeds(instance, 0.8 * value)
    assert not optimum.optimum_exceeds(instance, 1.01 * value)
    assert 0.8 * value < bw.best_fixed_price(instance, trials=20).reward < value
    assert 0.8 * value < bw.run(bw.Paced.fit(instance), instance).reward < value


def test_approximate_plans_are_feasible_and_their_prices_bound_the_value():
    for seed, case in enumerate(CASES):
        if (packing := Packing.of(case.instance)).rewards.any():
            plan, prices, _ = lp.approximate(packing)
            assert packing.nearly_allows(plan), seed
            value = case.best()
            assert 0.95 * value - 1e-9 <= plan @ packing.rewards <= value + 1e-9, seed
            assert value - 1e-9 <= packing.dual(prices) <= 1.01 * value + 1e-4, seed


def test_a_plan_that_takes_more_than_there_is_is_refused(monkeypatch):
    instance = bw.Instance.from_menus([[(10, [2, 2])]], [1, 1])
    too_much = lp.Solution(np.array([0.5]), np.array([5.0, 0]), True)
    monkeypatch.setattr(optimum, "solve_relaxation", lambda _: too_much)
    with pytest.raises(bw.SolverError, match="more than there is"):
        bw.relaxation(instance, weights=[0.1])
