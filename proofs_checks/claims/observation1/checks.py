"""The checks that give Observation 1 its verdicts."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from bothworlds.reference import Number, Problem
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Evidence, Finding, check, counterexample
from proofs_checks.claims.observation1.counterexample import HARD, late_two, split_optimum
from proofs_checks.claims.prop1.counterexample import HARD as TIED
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF, sequence
from proofs_checks.evidence.exact.shortfall import as_rows
from proofs_checks.evidence.search import Space, hunt


def printed_bound(case: Case) -> tuple[Number, Number]:
    found = split_optimum(case.problem, case.delta)
    return found["left"], found["right"]


def late_one(k: int) -> Problem:
    return sequence([1] * 4 * k + [0] * 3 * k + [1] * k, 4 * k)


@check(Evidence.EXACT, family=late_one)
def printed(settings: Settings, family: Callable[[int], Problem] = late_two) -> Finding:
    """Cutting a (λ, δ)-stationary sequence in two keeps a share 1 − λ of OPT.

    Control: the late requests are worth 1, so that a perfect dual exists.
    """
    problems = [family(k) for k in (1, 4, 16)]
    results = [split_optimum(problem, HALF) for problem in problems]
    first, last = results[0], results[-1]
    return Finding(
        counterexample(all(r["left"] > r["right"] for r in results)),
        f"λ={first['lambda']}, yet the cut keeps {first['right']} at T=8, {last['right']} at T=128",
        f"at least {first['left']}, {last['left']}",
        as_rows(tuple(problem.horizon for problem in problems), results),
        partial(split_optimum, instance=problems[0], delta=HALF),
    )


def repaired_bound(case: Case, share: Number) -> tuple[Number, Number]:
    left, split = printed_bound(case)
    return left, split + share * (case.optimum - definitions.best_fixed_reward(case.problem))


@check(Evidence.EXHAUSTIVE, share=Fraction(1, 2))
def repaired(settings: Settings, share: Number = 1) -> Finding:
    """It holds up to the gap between OPT and the best fixed price, which is at most
    Proposition 1's constant when a perfect dual exists.

    Control: up to half that gap.
    """
    space = Space(resources=(1,), phase=8, priced=False, trials=60)
    claimed = "(1−λ) OPT ≤ split OPT + gap"
    return hunt(settings, partial(repaired_bound, share=share), space, claimed, (*TIED, *HARD))
