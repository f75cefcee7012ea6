"""Proposition 5: no algorithm beats max{OPT/α*, PRD}.

Formula: worst-case reward ≤ max{OPT/α*, PRD}

Statement: Against an adversary, no algorithm can be sure of more than the better of the two
benchmarks.

Argument: As printed this is immediate, since a perfect prediction makes PRD equal to OPT. The part
with content is α*. Offer α* phases with rewards 1, K, K², …, each able to use the whole budget,
and stop after any of them. An LP over all randomised algorithms gives a best ratio of α* − (α* −
1)/K.

Counterexample: Only to Table 1's entry for known accuracy, if read without Assumption 1. Let ρ =
1/2 and μ̂ = 3/2, and let T/2 ones be followed by nothing or by T/2 twos. Accepting x of the ones
is T/4 − x short in the first case and x short in the second, so one of them is at least T/8. The
repaired Proposition 8 is the repair.
"""

from fractions import Fraction

from proofs_checks import sides, slopes, trees, witness
from proofs_checks.best_online import best_level
from proofs_checks.certificates import certify
from proofs_checks.evidence import Evidence, Finding, Row, Verdict, check, counterexample, for_all
from proofs_checks.refuting import HORIZONS, as_rows
from proofs_checks.trees import Scenario
from proofs_checks.witness import Number
from proofs_checks.workers import Settings

GROWTHS = (2, 8, 32, 128)


def ladder(alpha: int, growth: int) -> list[Scenario]:
    """Ever better phases, each of which could use the whole budget, ending at an unknown time."""
    problems = [
        witness.sequence(
            [growth**phase * (phase <= last) for phase in range(alpha) for _ in range(4)], 4
        )
        for last in range(alpha)
    ]
    return [Scenario(problem, 0, witness.optimum(problem)) for problem in problems]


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
        ratios = [1 / trees.ceiling(tree, best_level(tree)[1]) for tree in family]
        target = excess * witness.alpha_star(family[0][0].problem)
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
        half = horizon // 2
        instances = [witness.sequence([1] * half + [later] * half, half) for later in (0, 2)]
        dual = best_level(sides.benchmark_scenarios(instances, (prediction,)))[1]
        givens.append({"instances": instances, "prediction": (prediction,), "dual": dual})
    results = [sides.forced_shortfall(**given) for given in givens]
    return Finding(
        counterexample(slopes.grows_linearly(HORIZONS, [r["left"] for r in results])),
        f"every algorithm is short by {float(results[-1]['left'] / HORIZONS[-1]):.3f} T",
        "short by o(T)",
        as_rows(HORIZONS, results),
        certify(sides.forced_shortfall, **givens[0]),
    )
