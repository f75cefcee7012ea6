"""The counterexample to Proposition 8, in exact fractions."""

from bothworlds import reference
from bothworlds.reference import Number, Problem, Vector
from proofs_checks.evidence.exact import assumptions, definitions
from proofs_checks.evidence.exact.definitions import Sides


def aa_against_both(
    instance: Problem, prediction: Vector, epsilon: Number, radius: Number
) -> Sides:
    """left: max(OPT / alpha*, PRD). right: AA's reward."""
    benchmarks = definitions.benchmarks(instance, prediction)
    reward = reference.adversarial_arrival(instance, prediction, epsilon).reward
    hypotheses = assumptions.measured(instance, prediction, radius)
    return {"left": max(benchmarks.values()), "right": reward, **benchmarks, **hypotheses}


CERTIFIED = {"printed": aa_against_both}
