"""Each held-out conjecture is false, on a witness that was worked out without the search."""

import pytest

from bothworlds.reference import Action
from bothworlds_app.bench.search import conjectures
from proofs_checks.conjectures.phased import arguments
from proofs_checks.evidence.search.sketches import Phase, Sketch

HELD_OUT = conjectures("held_out")
IDLE = ()


def offer(reward, *use):
    return (Action(reward, use),)


def witness(budget, prediction, *phases):
    """Budgets and lengths are in thousands. A phase is a length, and menus that take turns."""
    body = tuple(Phase(1000 * length, tuple(menus)) for length, *menus in phases)
    return Sketch(body=body, bulk=tuple(1000 * amount for amount in budget), prediction=prediction)


WITNESSES = {
    "a_fixed_price_earns_three_fifths": witness(
        (160,), (0,), (160, offer(1, 1)), (20, offer(8, 1))
    ),
    "lp_prices_earn_half_on_periodic_requests": witness(
        (10,), (0,), (27, offer(1, 3), offer(1, 3), offer(8, 1))
    ),
    "balanced_prices_earn_a_third": witness(
        (1, 1), (0, 0), (1, offer(2, 1, 0)), (1, offer(8, 1, 1))
    ),
    "greedy_is_unimodal_in_the_scale_of_its_prices": witness(
        (1, 3), (1.5, 1.5), (1, offer(1, 1, 0)), (1, offer(8, 1, 3)), (3, offer(8, 0, 1))
    ),
    "greedy_is_smooth_below_a_perfect_prediction": witness(
        (3,), (2.5,), (1, offer(7, 3)), (3, offer(8, 1))
    ),
    "opt_is_submodular_in_the_requests": witness(
        (1, 1), (0, 0), (1, offer(2, 1, 0)), (1, offer(2, 1, 1)), (1, offer(2, 0, 1))
    ),
    "the_reference_function_does_not_matter": witness((20,), (0,), (20, IDLE), (20, offer(8, 1))),
    "main_is_half_consistent": witness((50,), (0,), (50, offer(8, 1)), (450, IDLE)),
    "more_of_one_resource_never_hurts_paced": witness(
        (50, 12), (0, 0), (50, offer(1, 1, 1)), (50, offer(8, 1, 0))
    ),
    "a_longer_season_costs_paced_at_most_a_third": witness(
        (500,), (0,), (500, offer(1, 1)), (500, offer(8, 1))
    ),
    "paced_fitted_to_the_instance_is_nearly_optimal": witness(
        (12,), (0,), (101, offer(1, 3)), (11, offer(8, 1)), (100, offer(1, 3))
    ),
    "a_hedge_earns_half_of_prd": witness((50,), (3,), (50, offer(2, 1)), (50, offer(4, 1))),
    "the_guard_keeps_half_of_descent": witness(
        (333,), (1.5,), (66, offer(2, 1)), (134, IDLE), (800, offer(1, 1), IDLE, IDLE)
    ),
    "more_trust_in_a_perfect_prediction_never_hurts": witness(
        (400,), (1.5,), (400, offer(2, 1)), (600, offer(1, 1))
    ),
    "balance_has_the_ratio_of_matching": witness(
        (1, 1), (0, 0), (1, offer(1, 1, 1)), (1, offer(1, 1, 0)), (1, offer(1, 0, 1))
    ),
}


@pytest.mark.parametrize("name", sorted({*HELD_OUT, *WITNESSES}))
def test_a_held_out_conjecture_fails_on_its_witness(name):
    statement, space = HELD_OUT[name]
    assert space.hypothesis is None or space.hypothesis(*arguments(WITNESSES[name]))
    got, promised = statement(*arguments(WITNESSES[name]))
    assert got < 0.99 * promised
