"""The quick ways of building and summing, against the plain ones."""

import math

import numpy as np
import pytest
from scipy import optimize, sparse

import bothworlds as bw
from bothworlds import measures
from bothworlds.assortment_tables import _in_order
from bothworlds.hindsight.packing import Packing


@pytest.mark.parametrize("noise", [0, 1e-16, 1e-12, 1])
def test_candidates_are_sorted_exactly_even_where_they_nearly_tie(noise):
    rng = np.random.default_rng(0)
    cells, merit = rng.integers(50, size=5000), rng.integers(4, size=5000) / 10
    merit += noise * rng.random(5000)
    assert np.array_equal(_in_order(cells, merit), np.lexsort((-merit, cells)))


def test_equal_menus_are_stored_once_and_nearly_equal_ones_apart():
    rewards = np.array([[1, 2], [2, 1], [1, 2], [1, 2], [1e9, 0]])
    use = np.ones((5, 2, 1))
    use[3, 0] += 2.0**-52
    assert bw.Instance.from_arrays(rewards, use, [9])._requests.kinds.tolist() == [0, 1, 0, 2, 3]


def test_an_instance_shares_no_array_with_its_maker():
    use, chances = np.ones((2, 1, 1)), np.array([[0.1, 0.9]])
    instance = bw.Instance.from_arrays([[1], [2]], use, [1])
    use[:] = 0
    assert bw.run(bw.Greedy(0), instance).reward == 1
    for given in chances, sparse.csr_array(chances):
        bw.Instance.from_assortments(given, [1, 1], [1, 1], arrivals=[0], size=1)
        assert sparse.csr_array(given).data.tolist() == [0.1, 0.9]


def test_a_plans_spending_is_summed_without_rounding():
    use = np.random.default_rng(0).lognormal(0, 5, (20_000, 1, 3))
    packing = Packing.of(bw.Instance.from_arrays(use[:, :, 0], use, [1, 1, 1]))
    assert packing.spending(np.ones(20_000)).tolist() == [*map(math.fsum, use[:, 0].T)]


def test_a_huge_cost_beside_them_does_not_blur_two_close_margins():
    menu = [(1, [1, 0]), (1, [0, 1]), (1, [0, 1 - 1e-6])]
    instance = bw.Instance.from_menus([menu * 40], [1, 1])
    assert bw.run(bw.Greedy([1e15, 0.5]), instance, actions=True).actions.tolist() == [2]


def test_the_lp_with_few_requests_for_each_resource_is_that_of_highs():
    rng = np.random.default_rng(0)
    rewards, use = (
        rng.random((1500, 3)),
        rng.random((1500, 3, 60)) * (rng.random((1500, 3, 60)) < 0.05),
    )
    rows = sparse.vstack([use.reshape(-1, 60).T, sparse.kron(sparse.eye(1500), np.ones((1, 3)))])
    expected = optimize.linprog(-rewards.ravel(), rows, [10] * 60 + [1] * 1500)
    found = bw.relaxation(bw.Instance.from_arrays(rewards, use, [10] * 60))
    assert (found.value, found.exact) == (pytest.approx(-expected.fun), True)
    assert found.prices == pytest.approx(-expected.ineqlin.marginals[:60], abs=1e-6)


@pytest.mark.parametrize(("horizon", "tried"), [(500, 501), (10_000, 250), (100_000, 25)])
def test_stationarity_does_a_stated_amount_of_work(horizon, tried):
    rewards = np.random.default_rng(0).random((horizon, 1))
    instance = bw.Instance.from_arrays(rewards, np.ones((horizon, 1, 1)), [horizon / 4])
    prices, exact = measures._candidate_prices(instance, None, passes=20)
    assert (len(prices), exact) == (pytest.approx(tried, abs=3), horizon == 500)


def test_one_huge_amount_does_not_keep_equal_menus_apart():
    use = np.tile([[[1.0]], [[2.0]], [[3.0]]], (50, 1, 1))
    use[0] = 1e20
    assert len(bw.Instance.from_arrays(np.ones((150, 1)), use, [9])._requests.peak_use) == 4
