"""The counterexample to Proposition 1, in exact fractions."""

from bothworlds.reference import Problem
from proofs_checks.checking.statements import Sides, statement
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import phases, unit


def ones_then_twos(k: int) -> Problem:
    """A fixed price takes all the ones or none of them, and OPT takes half."""
    return phases((2 * k, unit(1)), (k, unit(2)), budget=(2 * k,))


@statement("OPT − the best fixed price ≤ (ḡ/g̲ + 1)(m + 1) r̄")
def perfect_dual(instance: Problem) -> Sides:
    """left: OPT less the most that any fixed price earns. right: Proposition 1's constant."""
    optimum = definitions.optimum(instance)
    best = definitions.best_fixed_reward(instance)
    allowed = definitions.perfect_dual_constant(instance)
    return {
        "left": optimum - best,
        "right": allowed,
        "optimum": optimum,
        "best_fixed_price_reward": best,
    }


CERTIFIED = {"printed": perfect_dual}
HARD = (Case(ones_then_twos(10), (1,)),)
