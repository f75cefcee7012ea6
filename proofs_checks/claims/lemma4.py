"""Lemma 4: AA against OPT/α*.

Formula: AA ≥ OPT/α* − o(T)

Statement: Under Assumptions 1 and 2, AA is α*-competitive.

Counterexample: Two resources with ρ = (1, 3), and μ̂ = (1, 1/2). Every period offers 1 for a unit
of the first, or 1/2 for a unit of the second. Both margins are 0 and the tie goes to the higher
reward, so PRD = OPT = T and μ̂ is perfect; α* = 1. Nothing can run out early, so Assumption 2
holds. After one period the second price has fallen, and it goes on falling faster than the first,
so AA earns (T + 1)/2.

Repair: Count the N requests whose actions tie or change order in the ball around μ̂ that holds μ*
and AA's prices. By the argument under Lemma 5, AA is within 3N (1 + κ)^m r̄ of greedy at μ*.
"""

from fractions import Fraction
from functools import partial

import bothworlds as bw
from proofs_checks import assumptions, sides, witness
from proofs_checks.bridge import instance_of
from proofs_checks.evidence import Evidence, Finding, check
from proofs_checks.hard_instances import HALF, KNOWN, two_resources
from proofs_checks.refuting import refute_aa
from proofs_checks.search import Case, Space, as_fraction, hunt
from proofs_checks.witness import Number, Vector
from proofs_checks.workers import Settings


@check(Evidence.EXACT, prediction=(HALF, 1))
def printed(settings: Settings, prediction: Vector = (1, HALF)) -> Finding:
    """Under Assumptions 1 and 2, AA earns OPT/α* up to o(T).

    Control: a perfect prediction at which the actions are not tied.
    """
    return refute_aa(sides.aa_against_optimum, two_resources, prediction, "OPT/α*")


def margin_bound(case: Case, margin: bool) -> tuple[Number, Number]:
    problem = case.problem
    path = witness.descend(problem, case.prices, case.step)
    # The bound holds for any reference price, so take whichever of two makes it tighter.
    lowest = tuple(map(as_fraction, bw.relaxation(instance_of(problem)).prices))
    cost = margin * assumptions.cascade(problem) * problem.top_reward
    allowed = min(
        case.optimum
        - witness.descend(problem, reference).reward
        + cost * assumptions.close_calls(problem, case.prices, [*path.prices, reference])
        for reference in (case.prices, lowest)
    )
    return Fraction(case.optimum) / witness.alpha_star(problem) - path.reward, allowed


@check(Evidence.EXHAUSTIVE, margin=False)
def repaired(settings: Settings, margin: bool = True) -> Finding:
    """OPT/α* − AA is at most the loss of Greedy at μ*, plus a constant for each request whose
    actions change order in the ball around μ̂ that holds μ* and AA's prices.

    Control: no allowance for those requests.
    """
    claimed = "OPT/α* − AA ≤ loss of μ* + 3N(1+κ)^m r̄"
    return hunt(settings, partial(margin_bound, margin=margin), Space(longest=4), claimed, KNOWN)
