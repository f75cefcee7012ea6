"""Lemma 1: weak duality.

Formula: OPT ≤ D(μ) for every μ ≥ 0

Statement: Charging prices μ in place of enforcing the budget can only raise the optimum.

Argument: A feasible plan leaves a non-negative balance, so adding its value at prices μ does not
lower the reward. The bound is attained on many of the instances tried.
"""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from bothworlds.reference import Number
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Evidence, Finding, check
from proofs_checks.claims import hard_cases
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.search import Space, hunt


def weak_duality(case: Case, share: Number) -> tuple[Number, Number]:
    priced = replace(case.problem, budget=tuple(share * b for b in case.problem.budget))
    return case.optimum, definitions.dual(priced, case.prices)


@check(Evidence.EXHAUSTIVE, share=Fraction(9, 10))
def printed(settings: Settings, share: Number = 1) -> Finding:
    """OPT is at most the dual function, at any prices.

    Control: a dual function that counts nine tenths of the budget.
    """
    return hunt(settings, partial(weak_duality, share=share), Space(), "OPT ≤ D(μ)", hard_cases())
