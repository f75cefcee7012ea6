"""The checks that give Proposition 5 its verdicts."""

import math
from fractions import Fraction

from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks.checking import causes, margins
from proofs_checks.checking.check import (
    Evidence,
    Finding,
    Jitter,
    Proof,
    check,
    for_all,
    holds,
    refutation,
    refute,
)
from proofs_checks.claims.prop5.counterexample import (
    benchmark_scenarios,
    equally_accurate,
    known_accuracy,
    rising,
)
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.assumptions import RADIUS
from proofs_checks.evidence.optimal import bounds
from proofs_checks.evidence.optimal.bounds import Scenario
from proofs_checks.evidence.optimal.solving import best_level
from proofs_checks.evidence.sampling import slopes

GROWTHS = (2, 8, 32, 128)


def ladder(alpha: int, growth: int) -> list[Scenario]:
    """The phases end at an unknown time."""
    problems = [rising(growth, 4, alpha, active) for active in range(1, alpha + 1)]
    return [Scenario(problem, 0, definitions.optimum(problem)) for problem in problems]


@check(Evidence.OPTIMAL)
def printed(settings: Settings) -> Finding:
    """No algorithm is sure of more than max{OPT/α*, PRD}. We test the part with content: the
    best competitive ratio of any randomised algorithm tends to α*."""
    verdicts = []
    series: list[Row] = []
    for alpha in (2, 3, 4):
        family = [ladder(alpha, growth) for growth in GROWTHS]
        ratios = [1 / bounds.ceiling(tree, best_level(tree)[1]) for tree in family]
        target = definitions.alpha_star(family[0][0].problem)
        closing = (
            slopes.exponent(GROWTHS, [target - r for r in ratios]) <= margins.slack(GROWTHS) - 1
        )
        verdicts.append(holds(closing and max(ratios) < target))
        series += [
            {"alpha": alpha, "growth": g, "ratio": float(r)}
            for g, r in zip(GROWTHS, ratios, strict=True)
        ]
    reached = ", ".join(f"{row['ratio']:.2f}" for row in series if row["growth"] == GROWTHS[-1])
    return Finding(for_all(verdicts), f"best ratio rises to {reached}", "α* = 2, 3, 4", series)


@refutation(
    Evidence.OPTIMAL,
    causes.ODD_UNIT,
    needs_ties=True,
    jitter=Jitter.VANISHING,
    changes_with_t=True,
    subject="Table 1 (the reward with known accuracy)",
    errors=3,
)
def table1(settings: Settings, errors: int = 1) -> Finding:
    """Table 1's entry for known accuracy: under Assumptions 1 and 2, some algorithm that is told
    the accuracy earns max{OPT/α*, PRD} up to o(T).

    Control: a prediction of 1 + 3ψ, whose accuracy tells the two worlds apart.
    """
    givens: list[Row] = []
    for horizon in (201, 403, 807):
        error = Fraction(1, horizon**2)
        instances = equally_accurate(horizon // 2, math.isqrt(horizon) + 1, error)
        prediction = (1 + errors * error,)
        dual = best_level(benchmark_scenarios(instances, prediction))[1]
        givens.append(
            {"instances": instances, "prediction": prediction, "radius": RADIUS, "dual": dual}
        )
    return refute(
        known_accuracy,
        givens,
        lambda found, t: f"every algorithm is short by {float(found['left'] / t):.2f} T at T={t}",
    )


proof = Proof(printed, "m = 1 and whole α*", ["prop5"])
table1_proof = Proof(table1, "m = 1", ["table1_is_false", "table1_counterexample"])
