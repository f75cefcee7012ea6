"""The checks that give Lemma 4 its verdicts."""

from fractions import Fraction
from functools import partial

import bothworlds as bw
from bothworlds import reference
from bothworlds.reference import Number, Vector
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Evidence, Finding, check
from proofs_checks.claims import hard_cases
from proofs_checks.claims.lemma4.counterexample import aa_against_optimum, two_resources
from proofs_checks.evidence.exact import assumptions, definitions
from proofs_checks.evidence.exact.cases import Case, as_fraction, instance_of
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.exact.shortfall import refute_aa
from proofs_checks.evidence.search import Space, hunt


@check(Evidence.EXACT, prediction=(HALF, 1))
def printed(settings: Settings, prediction: Vector = (1, HALF)) -> Finding:
    """Under Assumptions 1 and 2, AA earns OPT/α* up to o(T).

    Control: a perfect prediction at which the actions are not tied.
    """
    return refute_aa(aa_against_optimum, two_resources, prediction, "OPT/α*")


def margin_bound(case: Case, margin: bool) -> tuple[Number, Number]:
    problem = case.problem
    path = reference.mirror_descent(problem, case.prices, case.step)
    visited = [period.prices for period in path]
    # The bound holds for any price in place of μ*, so take whichever of two makes it tighter.
    lowest = tuple(map(as_fraction, bw.relaxation(instance_of(problem)).prices))
    cost = margin * assumptions.cascade(problem) * problem.top_reward
    allowed = min(
        case.optimum
        - reference.greedy(problem, rival).reward
        + cost * assumptions.close_calls(problem, case.prices, [*visited, rival])
        for rival in (case.prices, lowest)
    )
    return Fraction(case.optimum) / definitions.alpha_star(problem) - path.reward, allowed


@check(Evidence.EXHAUSTIVE, margin=False)
def repaired(settings: Settings, margin: bool = True) -> Finding:
    """OPT/α* − AA is at most the loss of Greedy at μ*, plus a constant for each request whose
    actions change order in the ball around μ̂ that holds μ* and AA's prices.

    Control: no allowance for those requests.
    """
    claimed = "OPT/α* − AA ≤ loss of μ* + 3N(1+κ)^m r̄"
    return hunt(
        settings, partial(margin_bound, margin=margin), Space(longest=4), claimed, hard_cases()
    )
