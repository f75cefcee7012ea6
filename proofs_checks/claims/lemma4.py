"""Lemma 4: AA against OPT/α*.

Formula: AA ≥ OPT/α* − o(T)

Statement: Under Assumptions 1 and 2, AA is α*-competitive.

Counterexample: Two resources with ρ = (1, 3), and μ̂ = (1, 1/2). Every period offers 1 for a unit
of the first, or 1/2 for a unit of the second. Both margins are 0 and the tie goes to the higher
reward, so PRD = OPT = T and μ̂ is perfect; α* = 1. Nothing can run out early, so Assumption 2
holds. After one period the second price has fallen, and it goes on falling faster than the first,
so AA earns (T + 1)/2. This μ̂ is perfect by the paper's definition, but it is not the LP's price,
which is 0.

Repair: There are two, and no ε gives both. If ε grows with T while ε/T vanishes, AA is mirror
descent, and Proposition 3 makes it α*-competitive with no assumption; Lemma 5 is then lost. If ε
vanishes, count the close calls as under Lemma 5, in a box widened to hold μ*. AA is then within 3N
(1 + κ)^m r̄ of greedy at μ*, and so of OPT itself. In that case α* plays no part, and nothing is
left of the robustness to a poor prediction.
"""

from fractions import Fraction

import bothworlds as bw
from bothworlds import reference
from bothworlds.reference import Action, Number, Problem, Vector
from bothworlds_kit.tasks import Settings
from proofs_checks.checking import causes
from proofs_checks.checking.check import Evidence, Finding, Jitter, Proof, guarantee, refutation
from proofs_checks.checking.statements import Sides, linear, statement
from proofs_checks.claims import hard_cases
from proofs_checks.claims.lemma5 import aa_within, refute_aa
from proofs_checks.evidence.exact import allowances, assumptions, definitions
from proofs_checks.evidence.exact.cases import Case, as_fraction, instance_of
from proofs_checks.evidence.exact.definitions import HALF, phases
from proofs_checks.evidence.search import Space, hunt
from proofs_checks.evidence.tally import Inequality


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
