"""The counterexample to Proposition 8, in exact fractions."""

from bothworlds import reference
from bothworlds.reference import Number, Problem, Vector
from proofs_checks.checking.statements import Sides, linear, statement
from proofs_checks.evidence.exact import assumptions, definitions


@statement("AA is short of max{OPT/α*, PRD} by o(T)", linear)
def aa_against_both(
    instance: Problem, prediction: Vector, epsilon: Number, radius: Number
) -> Sides:
    """left: max(OPT / alpha*, PRD). right: AA's reward."""
    hypotheses = assumptions.verified(instance, prediction, radius, epsilon)
    benchmarks = definitions.benchmarks(instance, prediction)
    reward = reference.adversarial_arrival(instance, prediction, epsilon).reward
    return {"left": max(benchmarks.values()), "right": reward, **benchmarks, **hypotheses}


CERTIFIED = {"printed": aa_against_both}
