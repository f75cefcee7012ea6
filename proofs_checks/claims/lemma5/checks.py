"""The checks that give Lemma 5 its verdicts."""

from collections.abc import Callable

from bothworlds import reference
from bothworlds.reference import Number, Problem, Vector
from bothworlds_kit.tasks import Settings
from proofs_checks.checking import causes
from proofs_checks.checking.check import (
    Evidence,
    Finding,
    Jitter,
    Proof,
    guarantee,
    refutation,
    refute,
)
from proofs_checks.checking.statements import Sides, Statement
from proofs_checks.claims import hard_cases
from proofs_checks.claims.lemma5.counterexample import aa_against_prd, burst
from proofs_checks.evidence.exact import allowances, definitions
from proofs_checks.evidence.exact.allowances import Box
from proofs_checks.evidence.exact.assumptions import RADIUS, epsilon
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.search import Space, hunt
from proofs_checks.evidence.tally import Inequality, Promise


def refute_aa(
    statement: Statement, family: Callable[[int], Problem], prediction: Vector
) -> Finding:
    def describe(found: Sides, horizon: int) -> str:
        shortfall = float((found["left"] - found["right"]) / horizon)
        return (
            f"AA earns {float(found['right']):g} against {float(found['left']):g} at T={horizon}: "
            f"short by {shortfall:.2f} T"
        )

    givens = [
        {"instance": family(t), "prediction": prediction, "epsilon": epsilon(t), "radius": RADIUS}
        for t in (40, 160, 640)
    ]
    return refute(statement, givens, describe)


@refutation(
    Evidence.EXACT, causes.NEAR_TIES, needs_ties=True, jitter=Jitter.VANISHING, prediction=(HALF,)
)
def printed(settings: Settings, prediction: Vector = (1,)) -> Finding:
    """Under Assumptions 1 and 2, AA earns PRD up to o(T).

    Control: a perfect prediction below the burst's reward.
    """
    return refute_aa(aa_against_prd, burst, prediction)


def aa_within(box: Box, case: Case, benchmark: Number, allowance: Number) -> Inequality:
    """AA keeps this promise, and its prices never leave the box."""
    path = reference.adversarial_arrival(case.problem, case.prices, case.epsilon)
    strays = sum(period.prices not in box for period in path)
    return (strays, 0) if strays else Promise(benchmark, allowance, path.reward)


def margin_bound(case: Case) -> Inequality:
    box = allowances.reach(case.problem, case.prices, case.epsilon)
    prd = definitions.greedy_reward(case.problem, case.prices)
    return aa_within(box, case, prd, allowances.close_call_cost(case.problem, box))


@guarantee(Evidence.EXHAUSTIVE, {"never moves": "That is PRD itself."})
def repaired(settings: Settings) -> Finding:
    """AA's prices stay in the box that ε allows, and PRD − AA is at most a constant for each
    close call in that box."""
    space = Space(longest=4, trials=60, long=32)
    return hunt(settings, margin_bound, space, "PRD − AA ≤ 3N(1+κ)^m r̄", hard_cases())


proof = Proof(printed, "m = 1", ["lemma5_is_false", "lemma5_counterexample"])
repaired_proof = Proof(repaired, "any m", ["lemma5_repaired"])
