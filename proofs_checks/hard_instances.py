"""The families on which printed claims fail. Every search also tries them on the repairs."""

from fractions import Fraction

from proofs_checks.search import Case
from proofs_checks.witness import Action, Number, Problem, sequence, unit

HALF = Fraction(1, 2)


def ones_then_twos(k: int, jitter: Number = 0) -> Problem:
    """A fixed price takes all the ones or none of them, and OPT takes half."""
    return sequence([1 + jitter * t for t in range(2 * k)] + [2] * k, 2 * k)


def late_two(k: int) -> Problem:
    """No fixed price can save a unit for the end, so no price notices a cut."""
    return sequence([1] * 4 * k + [0] * 3 * k + [2] * k, 4 * k)


def burst(horizon: int) -> Problem:
    """A burst of ones that the budget covers, at price 1. AA paces itself through it."""
    return sequence([1] * (horizon // 2 - 1) + [0] * (horizon // 2 - 1) + [1, 1], horizon // 2)


def two_resources(horizon: int) -> Problem:
    """Both actions tie at prices (1, 1/2), and the worse one's price falls faster."""
    return Problem(((Action(1, (1, 0)), Action(HALF, (0, 1))),) * horizon, (horizon, 3 * horizon))


def quiet_burst(horizon: int) -> Problem:
    """A burst of ones between idle stretches, which no cut disturbs."""
    quarter = horizon // 4
    return sequence([0] * 2 * quarter + [1] * quarter + [0] * quarter, 2 * quarter)


def hidden_tie(horizon: int) -> Problem:
    """The best action never changes, but it sells out, and the second best is tied at price 1."""
    menu = (Action(2, (1, 0)), Action(1, (0, 1)))
    return Problem((menu,) * (horizon // 2) + ((),) * (horizon // 2), (1, horizon // 2))


def low_then_high(horizon: int) -> Problem:
    """Whoever does not raise the price has sold out when the good requests come."""
    return Problem((unit(1),) * (horizon // 2) + (unit(8),) * (horizon // 2), (horizon // 2,))


KNOWN = (
    Case(ones_then_twos(10), (1,)),
    Case(late_two(3), (1,)),
    Case(burst(200), (1,), Fraction(1, 1024)),
    Case(two_resources(100), (1, HALF), Fraction(1, 1024)),
    Case(quiet_burst(400), (1,), Fraction(1, 1024), Fraction(1, 20)),
    Case(hidden_tie(200), (0, 1), Fraction(1, 1024)),
    Case(low_then_high(400), (0,), HALF),
)
