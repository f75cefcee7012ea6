"""Lemma 4: the adversarial algorithm earns OPT/α*.

Formula: AA ≥ OPT/α* − o(T)

Statement: Under Assumptions 1 and 2, AA is α*-competitive.

Details: The example's μ̂ is perfect by the paper's definition, but it is not the LP's price, which
is 0. In the second repair the box of the close calls is widened to hold μ*. There α* plays no part,
and nothing remains of the robustness to a poor prediction.
"""

from fractions import Fraction

import bothworlds as bw
from bothworlds.reference import Number, Problem, Vector
from bothworlds_kit.tasks import Settings
from proofs_checks.checking.causes import Cause, Jitter, Weight
from proofs_checks.checking.check import Evidence, Finding, Proof, guarantee
from proofs_checks.checking.refuting import refutation
from proofs_checks.checking.statements import Sides, linear, statement
from proofs_checks.claims.lemma5 import aa_beside_prd, aa_sides, aa_within, refute_aa
from proofs_checks.evidence.exact import allowances, definitions
from proofs_checks.evidence.exact.cases import Case, as_fraction, instance_of
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.exact.instances import HARD, two_resources
from proofs_checks.evidence.search.hunting import Scope, hunt
from proofs_checks.evidence.tally import Inequality

COMPARATOR = Cause(
    "A perfect dual is taken to be the best comparator",
    Weight.CHANGE,
    place="Appendix D, proof of Lemma 4, step 3",
    why="As for Proposition 7, the step uses Σwₜ(μ*) ≤ Σwₜ(μ) for every μ. The argument needs to "
    "compare with μ = 0, and steps of ε/T are too small to get there from μ̂.",
    effect="AA can earn half of OPT where α* = 1.",
    mend="If ε grows with T while ε/T vanishes, AA is mirror descent and the lemma holds, but "
    "Lemma 5 is lost. With the paper's ε it holds under the conditions that repair Lemma 5.",
    instead="it holds with larger steps, or if near-ties are rare and no use is tiny",
    proved_by=("lemma4_repaired", "prop8_repaired"),
)


@statement("AA is short of OPT/α* by o(T)", aa_beside_prd, linear)
def aa_against_optimum(
    instance: Problem, prediction: Vector, epsilon: Number, radius: Number
) -> Sides:
    """left: OPT / alpha*. right: AA's reward."""
    found = aa_sides(instance, prediction, epsilon, radius)
    return {"left": found["optimum_over_alpha"], **found}


@refutation(Evidence.EXACT, COMPARATOR, Jitter.VANISHING, aa_against_optimum, prediction=(HALF, 1))
def printed(settings: Settings, prediction: Vector = (1, HALF)) -> Finding:
    """Under Assumptions 1 and 2, AA earns OPT/α* up to o(T).

    Example: Two resources, ρ = (1, 3) and μ̂ = (1, 1/2). Each period offers 1 for a unit of the
    first, or 1/2 for a unit of the second. The tie goes to the higher reward, so PRD = OPT, and
    nothing runs out early. AA lowers the second price faster than the first, and then always takes
    the worse action.

    Control: a perfect prediction at which the actions are not tied.
    """
    return refute_aa(aa_against_optimum, two_resources, prediction)


def either_bound(case: Case) -> Inequality:
    problem = case.problem
    box = allowances.reach(problem, case.prices, case.epsilon)
    # The bound holds for any price in place of μ*, so take whichever of two makes it tighter.
    lowest = tuple(map(as_fraction, bw.relaxation(instance_of(problem)).prices))
    near_best_price = min(
        case.optimum
        - definitions.greedy_reward(problem, rival)
        + allowances.close_call_cost(problem, box.holding(rival))
        for rival in (case.prices, lowest)
    )
    allowance = min(near_best_price, allowances.competitive_cost(problem, case.prices, case.step))
    return aa_within(box, case, Fraction(case.optimum) / definitions.alpha_star(problem), allowance)


@guarantee(Evidence.EXHAUSTIVE)
def repaired(settings: Settings) -> Finding:
    """AA's prices stay in the box that ε allows, and OPT/α* − AA is at most the smaller of two
    amounts: Proposition 3's bound at the step ε/T, or the loss of greedy at μ* plus a constant
    for each close call."""
    claimed = "OPT/α* − AA ≤ min{Proposition 3's bound, loss of μ* + 3N(1+κ)^m r̄}"
    return hunt(settings, either_bound, Scope(listed=2), claimed, HARD)


proof = Proof(printed, "m = 2", ["lemma4_is_false", "lemma4_counterexample"])
repaired_proof = Proof(repaired, "any m", ["lemma4_repaired", "prop8_repaired"])
close_calls_proof = Proof(repaired, "any m", ["prop8_repaired"])
