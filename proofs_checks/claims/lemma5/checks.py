"""The checks that give Lemma 5 its verdicts."""

from functools import partial

from bothworlds import reference
from bothworlds.reference import Action, Menu, Number, Vector
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Evidence, Finding, check
from proofs_checks.claims import hard_cases
from proofs_checks.claims.lemma5.counterexample import aa_against_prd, burst
from proofs_checks.evidence.exact import assumptions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.exact.shortfall import refute_aa
from proofs_checks.evidence.search import Space, hunt


@check(Evidence.EXACT, prediction=(HALF,))
def printed(settings: Settings, prediction: Vector = (1,)) -> Finding:
    """Under Assumptions 1 and 2, AA earns PRD up to o(T).

    Control: a perfect prediction below the burst's reward.
    """
    return refute_aa(aa_against_prd, burst, prediction, "PRD")


def margin_bound(case: Case, best_only: bool) -> tuple[Number, Number]:
    problem, prices = case.problem, case.prices
    path = reference.mirror_descent(problem, prices, case.step)
    visited = [period.prices for period in path]

    def best(menu: Menu, at: Vector) -> Action:
        return max(
            (reference.decline(len(at)), *menu), key=lambda action: reference.merit(action, at)
        )

    if best_only:
        pairs = zip(problem.requests, visited, strict=True)
        calls = sum(best(menu, prices) != best(menu, seen) for menu, seen in pairs)
    else:
        calls = assumptions.close_calls(problem, prices, visited)
    allowed = calls * assumptions.cascade(problem) * problem.top_reward
    return reference.greedy(problem, prices).reward - path.reward, allowed


@check(Evidence.EXHAUSTIVE, best_only=True)
def repaired(settings: Settings, best_only: bool = False) -> Finding:
    """PRD − AA is at most a constant for each request whose actions change order in the ball
    around μ̂ that holds AA's prices.

    Control: counting only requests whose best action changes, which misses fallbacks.
    """
    statement = partial(margin_bound, best_only=best_only)
    return hunt(settings, statement, Space(), "PRD − AA ≤ 3N(1+κ)^m r̄", hard_cases())
