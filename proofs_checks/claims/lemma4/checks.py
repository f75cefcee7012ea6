"""The checks that give Lemma 4 its verdicts."""

from fractions import Fraction

import bothworlds as bw
from bothworlds.reference import Vector
from bothworlds_kit.tasks import Settings
from proofs_checks.checking import causes
from proofs_checks.checking.check import Evidence, Finding, Jitter, Proof, guarantee, refutation
from proofs_checks.claims import hard_cases
from proofs_checks.claims.lemma4.counterexample import aa_against_optimum, two_resources
from proofs_checks.claims.lemma5.checks import aa_within, refute_aa
from proofs_checks.evidence.exact import allowances, definitions
from proofs_checks.evidence.exact.cases import Case, as_fraction, instance_of
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.search import Space, hunt
from proofs_checks.evidence.tally import Inequality


@refutation(
    Evidence.EXACT,
    causes.NEAR_TIES,
    needs_ties=True,
    jitter=Jitter.VANISHING,
    prediction=(HALF, 1),
)
def printed(settings: Settings, prediction: Vector = (1, HALF)) -> Finding:
    """Under Assumptions 1 and 2, AA earns OPT/α* up to o(T).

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
    return hunt(settings, either_bound, Space(longest=2, trials=40, long=16), claimed, hard_cases())


proof = Proof(printed, "m = 2", ["lemma4_is_false", "lemma4_counterexample"])
repaired_proof = Proof(repaired, "any m", ["lemma4_repaired", "prop8_repaired"])
close_calls_proof = Proof(repaired, "any m", ["prop8_repaired"])
