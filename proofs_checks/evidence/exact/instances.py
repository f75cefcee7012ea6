"""The counterexamples that several claims share, and the hard cases that every search tries first.

They stand apart from the claims, so that an edit to one claim leaves the others' results cached.
"""

from fractions import Fraction

from bothworlds.reference import Action, Number, Problem
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF, phases, sequence, unit


def carried_over(horizon: int, poor: Number = 100) -> Problem:
    """Whoever has some of the first resource left for the poor requests wastes the second on them.

    A block has n periods. If 760 divides T, no cut strands a few units of the first.
    """
    n = horizon // 20
    return phases(
        (n, (Action(10_000, (1, 2)),)),
        (n, ()),
        (n // 2, (Action(4000, (38, 1)),)),
        (n // 2, (Action(poor, (1, 38)),) if poor else ()),
        (17 * n, (Action(10_000, (0, 1)),)),
        budget=(horizon, horizon),
    )


def quiet_burst(horizon: int) -> Problem:
    """A burst of ones between idle stretches, which no cut disturbs."""
    quarter = horizon // 4
    return sequence([0] * 2 * quarter + [1] * quarter + [0] * quarter, 2 * quarter)


def ones_then_twos(k: int) -> Problem:
    """A fixed price takes all the ones or none of them, and OPT takes half."""
    return phases((2 * k, unit(1)), (k, unit(2)), budget=(2 * k,))


def late_request(k: int, worth: int = 2) -> Problem:
    """No fixed price can save a unit for the end, so no price notices a cut."""
    return phases((4 * k, unit(1)), (3 * k, ()), (k, unit(worth)), budget=(4 * k,))


def two_resources(horizon: int) -> Problem:
    """Both actions tie at prices (1, 1/2), and the worse one's price falls faster."""
    menu = Action(1, (1, 0)), Action(HALF, (0, 1))
    return phases((horizon, menu), budget=(horizon, 3 * horizon))


def burst(horizon: int) -> Problem:
    """A burst of ones that the budget covers, at price 1. AA paces itself through it."""
    half = horizon // 2
    return phases((half - 1, unit(1)), (half - 1, ()), (2, unit(1)), budget=(half,))


def hidden_tie(horizon: int) -> Problem:
    """The best action never changes, but it sells out, and the second best is tied at price 1."""
    menu = (Action(2, (1, 0)), Action(1, (0, 1)))
    return Problem((menu,) * (horizon // 2) + ((),) * (horizon // 2), (1, horizon // 2))


_SMALL_STEP = Fraction(1, 1024)
HARD = (
    Case(quiet_burst(400), (1,), _SMALL_STEP, Fraction(1, 20)),
    Case(ones_then_twos(10), (1,)),
    # Whoever does not raise the price has sold out when the good requests come.
    Case(phases((200, unit(1)), (200, unit(8)), budget=(200,)), (0,), HALF),
    # Whoever does not lower it sells nothing.
    Case(phases((400, unit(2)), budget=(400,)), (3,), Fraction(1, 8)),
    # Whoever lets it fall below 0 takes the wasteful action.
    Case(phases((400, (Action(8, (1,)), Action(1, (2,)))), budget=(1200,)), (0,), Fraction(1, 8)),
    Case(late_request(3), (1,)),
    Case(two_resources(100), (1, HALF), _SMALL_STEP),
    Case(burst(200), (1,), _SMALL_STEP),
    Case(hidden_tie(200), (0, 1), _SMALL_STEP),
)
