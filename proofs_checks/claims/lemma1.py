"""Lemma 1: weak duality.

Formula: OPT ≤ D(μ) for every μ ≥ 0

Statement: Charging prices μ in place of enforcing the budget can only raise the optimum.

Argument: A feasible plan leaves a non-negative balance, so adding its value at prices μ does not
lower the reward. The bound is attained on many of the instances tried.
"""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from proofs_checks import witness
from proofs_checks.evidence import Evidence, Finding, check
from proofs_checks.hard_instances import KNOWN
from proofs_checks.search import Case, Space, hunt
from proofs_checks.witness import Number
from proofs_checks.workers import Settings


def weak_duality(case: Case, share: Number) -> tuple[Number, Number]:
    priced = replace(case.problem, budget=tuple(share * b for b in case.problem.budget))
    return case.optimum, witness.dual(priced, case.prices)


@check(Evidence.EXHAUSTIVE, share=Fraction(9, 10))
def printed(settings: Settings, share: Number = 1) -> Finding:
    """OPT is at most the dual function, at any prices.

    Control: a dual function that counts nine tenths of the budget.
    """
    return hunt(settings, partial(weak_duality, share=share), Space(), "OPT ≤ D(μ)", KNOWN)
