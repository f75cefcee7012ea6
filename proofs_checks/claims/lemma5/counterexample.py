"""The counterexample to Lemma 5, in exact fractions."""

from fractions import Fraction

from bothworlds import reference
from bothworlds.reference import Action, Number, Problem, Vector
from proofs_checks.checking.statements import Sides, linear, statement
from proofs_checks.evidence.exact import assumptions, definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import phases, unit


def burst(horizon: int) -> Problem:
    """A burst of ones that the budget covers, at price 1. AA paces itself through it."""
    half = horizon // 2
    return phases((half - 1, unit(1)), (half - 1, ()), (2, unit(1)), budget=(half,))


def hidden_tie(horizon: int) -> Problem:
    """The best action never changes, but it sells out, and the second best is tied at price 1."""
    menu = (Action(2, (1, 0)), Action(1, (0, 1)))
    return Problem((menu,) * (horizon // 2) + ((),) * (horizon // 2), (1, horizon // 2))


@statement("AA is short of PRD by o(T)", linear)
def aa_against_prd(instance: Problem, prediction: Vector, epsilon: Number, radius: Number) -> Sides:
    """left: PRD. right: AA's reward."""
    hypotheses = assumptions.verified(instance, prediction, radius, epsilon)
    benchmarks = definitions.benchmarks(instance, prediction)
    reward = reference.adversarial_arrival(instance, prediction, epsilon).reward
    return {"left": benchmarks["prd"], "right": reward, **benchmarks, **hypotheses}


CERTIFIED = {"printed": aa_against_prd}
HARD = (Case(burst(200), (1,), Fraction(1, 1024)), Case(hidden_tie(200), (0, 1), Fraction(1, 1024)))
