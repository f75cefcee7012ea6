"""Observation 1: stationarity carries over to OPT.

Formula: OPT(before the cut) + OPT(after it) ≥ (1 − λ) OPT

Statement: If no cut costs any fixed price more than a share λ of its reward, then no cut costs OPT
more than that share.

Counterexample: Rewards 1, 1, 1, 1, idle, idle, idle, 2, with a budget of 4 and one cut in the
middle. A price up to 1 earns 4 with the cut and without, and a higher one earns the same either
way too, so λ = 0. OPT is 5, and the two halves earn 2 + 2. Repeating each period k times makes the
loss k.

Repair: Allow for the gap between OPT and the best fixed price. Each side's optimum is at least
what that price earns there, and those two rewards add up to at least 1 − λ of its whole reward.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from proofs_checks import sides, witness
from proofs_checks.certificates import certify
from proofs_checks.evidence import Evidence, Finding, check, counterexample
from proofs_checks.hard_instances import HALF, KNOWN, late_two
from proofs_checks.refuting import as_rows
from proofs_checks.search import Case, Space, hunt
from proofs_checks.witness import Number, Problem
from proofs_checks.workers import Settings


def printed_bound(case: Case) -> tuple[Number, Number]:
    found = sides.split_optimum(case.problem, case.delta)
    return found["left"], found["right"]


def late_one(k: int) -> Problem:
    return witness.sequence([1] * 4 * k + [0] * 3 * k + [1] * k, 4 * k)


@check(Evidence.EXACT, family=late_one)
def printed(settings: Settings, family: Callable[[int], Problem] = late_two) -> Finding:
    """Cutting a (λ, δ)-stationary sequence in two keeps a share 1 − λ of OPT.

    Control: the late requests are worth 1, so that a perfect dual exists.
    """
    problems = [family(k) for k in (1, 4, 16)]
    results = [sides.split_optimum(problem, HALF) for problem in problems]
    first, last = results[0], results[-1]
    return Finding(
        counterexample(all(r["left"] > r["right"] for r in results)),
        f"λ={first['lambda']}, yet the cut keeps {first['right']} at T=8, {last['right']} at T=128",
        f"at least {first['left']}, {last['left']}",
        as_rows(tuple(problem.horizon for problem in problems), results),
        certify(sides.split_optimum, instance=problems[0], delta=HALF),
    )


def repaired_bound(case: Case, share: Number) -> tuple[Number, Number]:
    left, split = printed_bound(case)
    return left, split + share * (case.optimum - witness.best_fixed_reward(case.problem))


@check(Evidence.EXHAUSTIVE, share=Fraction(1, 2))
def repaired(settings: Settings, share: Number = 1) -> Finding:
    """It holds up to the gap between OPT and the best fixed price, which is at most
    Proposition 1's constant when a perfect dual exists.

    Control: up to half that gap.
    """
    space = Space(resources=(1,), phase=8, priced=False, trials=60)
    claimed = "(1−λ) OPT ≤ split OPT + gap"
    return hunt(settings, partial(repaired_bound, share=share), space, claimed, KNOWN[:2])
