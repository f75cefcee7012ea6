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
    "opt_is_submodular_in_the_requests": witness(
        (1, 1), (0, 0), (1, offer(2, 1, 0)), (1, offer(2, 1, 1)), (1, offer(2, 0, 1))
    ),
    "the_guard_keeps_half_of_descent": witness(
        (333,), (1.5,), (66, offer(2, 1)), (134, IDLE), (800, offer(1, 1), IDLE, IDLE)
    ),
    "balance_has_the_ratio_of_matching": witness(
        (1, 1), (0, 0), (1, offer(1, 1, 1)), (1, offer(1, 1, 0)), (1, offer(1, 0, 1))
    ),
}


@pytest.mark.parametrize("name", sorted({*HELD_OUT, *WITNESSES}))
def test_a_held_out_conjecture_fails_on_its_witness(name):
    statement, space = (conjectures("tuning") | HELD_OUT)[name]
    assert space.hypothesis is None or space.hypothesis(*arguments(WITNESSES[name]))
    got, promised = statement(*arguments(WITNESSES[name]))
    assert got < 0.99 * promised
