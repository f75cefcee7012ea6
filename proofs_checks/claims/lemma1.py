"""Lemma 1: weak duality.

Formula: OPT ≤ D(μ) for every μ ≥ 0

Statement: Charging prices μ in place of enforcing the budget can only raise the optimum.

Argument: A feasible plan leaves a non-negative balance, so adding its value at prices μ does not
lower the reward. The bound is attained on many of the instances tried.
"""

from bothworlds.reference import Number
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Evidence, Finding, check
from proofs_checks.claims import hard_cases
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.proof import periods
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import (
    total,
)
from proofs_checks.evidence.search import Space, hunt


def weak_duality(case: Case) -> tuple[Number, Number]:
    return case.optimum, definitions.dual(case.problem, case.prices)


@check(Evidence.EXHAUSTIVE)
def printed(settings: Settings) -> Finding:
    """OPT is at most the dual function, at any prices."""
    return hunt(settings, weak_duality, Space(), "OPT ≤ D(μ)", hard_cases())


@proves(printed, "any m")
def proof(proof: Proof) -> None:
    """Every plan that stays within the budget earns at most D(μ), for any menus and any μ ≥ 0."""
    t, horizon = proof.wholes("t T")
    price, budget, left = proof.vectors("μ budget left")
    reward, margins = proof.reals("reward margins")
    proof.given(horizon >= 0, price >= 0, budget >= 0)

    start = {t: 0, reward: 0, margins: 0, left: budget}
    invariant = reward + total(price * left) <= margins + total(price * budget)
    with proof.induction("A plan", horizon, start, invariant, left >= 0) as after:
        taken, other = periods.offer(proof, "r", "g"), periods.offer(proof, "r′", "g′")
        then = periods.spends(proof, periods.greedy, taken, price, left).left
        worth = total(price * left) - taken.cost(price)
        proof.add_up("Stock loses the action's cost", total(price * then) == worth)
        best = periods.best_margin(proof, price, taken, other)
        after.update({reward: reward + taken.reward, margins: margins + best, left: then})

    proof.add_up("What is left has some worth", total(price * left) >= 0)
    dual = margins + total(price * budget)
    proof.conclude(reward <= dual, stronger=reward < dual)
