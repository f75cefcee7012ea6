"""The checks that give Proposition 5 its verdicts."""

from fractions import Fraction
from functools import partial

from bothworlds.reference import Number
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Evidence, Finding, Verdict, check, counterexample, for_all
from proofs_checks.claims.prop5.counterexample import (
    benchmark_scenarios,
    forced_shortfall,
    ones_then_unknown,
)
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.definitions import sequence
from proofs_checks.evidence.exact.shortfall import HORIZONS, as_rows
from proofs_checks.evidence.optimal import bounds
from proofs_checks.evidence.optimal.bounds import Scenario
from proofs_checks.evidence.optimal.solving import best_level
from proofs_checks.evidence.sampling import slopes

GROWTHS = (2, 8, 32, 128)


def ladder(alpha: int, growth: int) -> list[Scenario]:
    """Ever better phases, each of which could use the whole budget, ending at an unknown time."""
    problems = [
        sequence([growth**phase * (phase <= last) for phase in range(alpha) for _ in range(4)], 4)
        for last in range(alpha)
    ]
    return [Scenario(problem, 0, definitions.optimum(problem)) for problem in problems]


@check(Evidence.OPTIMAL, excess=2)
def printed(settings: Settings, excess: int = 1) -> Finding:
    """No algorithm is sure of more than max{OPT/α*, PRD}. We test the part with content: the
    best competitive ratio of any randomised algorithm tends to α*.

    Control: it tends to 2α*.
    """
    verdicts = []
    series: list[Row] = []
    for alpha in (2, 3, 4):
        family = [ladder(alpha, growth) for growth in GROWTHS]
        ratios = [1 / bounds.ceiling(tree, best_level(tree)[1]) for tree in family]
        target = excess * definitions.alpha_star(family[0][0].problem)
        closing = slopes.exponent(GROWTHS, [target - r for r in ratios]) <= -1 + slopes.MARGIN
        verdicts.append(Verdict.SUPPORTED if closing else Verdict.REFUTED)
        series += [
            {"alpha": alpha, "growth": g, "ratio": float(r)}
            for g, r in zip(GROWTHS, ratios, strict=True)
        ]
    reached = ", ".join(f"{row['ratio']:.2f}" for row in series if row["growth"] == GROWTHS[-1])
    return Finding(for_all(verdicts), f"best ratio rises to {reached}", "α* = 2, 3, 4", series)


@check(Evidence.OPTIMAL, prediction=Fraction(5, 2))
def table1(settings: Settings, prediction: Number = Fraction(3, 2)) -> Finding:
    """Table 1's entry for known accuracy, read without Assumption 1: some algorithm does earn
    max{OPT/α*, PRD}.

    Control: a prediction so high that PRD earns nothing.
    """
    givens: list[Row] = []
    for horizon in HORIZONS:
        instances = ones_then_unknown(horizon)
        dual = best_level(benchmark_scenarios(instances, (prediction,)))[1]
        givens.append({"instances": instances, "prediction": (prediction,), "dual": dual})
    results = [forced_shortfall(**given) for given in givens]
    return Finding(
        counterexample(slopes.grows_linearly(HORIZONS, [r["left"] for r in results])),
        f"every algorithm is short by {float(results[-1]['left'] / HORIZONS[-1]):.3f} T",
        "short by o(T)",
        as_rows(HORIZONS, results),
        partial(forced_shortfall, **givens[0]),
    )
