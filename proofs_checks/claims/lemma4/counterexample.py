"""The counterexample to Lemma 4, in exact fractions."""

from fractions import Fraction

from bothworlds import reference
from bothworlds.reference import Action, Number, Problem, Vector
from proofs_checks.checking.statements import Sides, linear, statement
from proofs_checks.evidence.exact import assumptions, definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF, phases


def two_resources(horizon: int) -> Problem:
    """Both actions tie at prices (1, 1/2), and the worse one's price falls faster."""
    menu = Action(1, (1, 0)), Action(HALF, (0, 1))
    return phases((horizon, menu), budget=(horizon, 3 * horizon))


@statement("AA is short of OPT/α* by o(T)", linear)
def aa_against_optimum(
    instance: Problem, prediction: Vector, epsilon: Number, radius: Number
) -> Sides:
    """left: OPT / alpha*. right: AA's reward."""
    hypotheses = assumptions.verified(instance, prediction, radius, epsilon)
    benchmarks = definitions.benchmarks(instance, prediction)
    reward = reference.adversarial_arrival(instance, prediction, epsilon).reward
    return {"left": benchmarks["optimum_over_alpha"], "right": reward, **benchmarks, **hypotheses}


CERTIFIED = {"printed": aa_against_optimum}
HARD = (Case(two_resources(100), (1, HALF), Fraction(1, 1024)),)
