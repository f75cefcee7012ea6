"""The checks that give Lemma 3 its verdicts."""

from fractions import Fraction
from functools import partial
from math import comb

from bothworlds import reference
from bothworlds.reference import Number, dot, minus
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Evidence, Finding, check, counterexample
from proofs_checks.claims import hard_cases
from proofs_checks.claims.lemma3.counterexample import COIN, dual_regret
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.search import Space, hunt


def chance_above(horizon: int, bound: Number) -> Fraction:
    """P(dual regret > bound) on fair coin flips from the perfect price 1/2, with step 1/(2T).

    Every one is accepted, so after t periods with n ones the dual regret is
    step (t/4 − (n − t/2)²) / 2. It is taken at the proof's stopping time, the (T/2 − 1)-th one.
    """
    last = horizon // 2 - 1
    ends = [(t, last, comb(t - 1, last - 1)) for t in range(last, horizon + 1)]
    ends += [(horizon, n, comb(horizon, n)) for n in range(last)]
    exceeding = (
        Fraction(ways, 2**t)
        for t, n, ways in ends
        if Fraction(t - (2 * n - t) ** 2, 16 * horizon) > bound
    )
    return sum(exceeding, Fraction(0))


@check(Evidence.EXACT, bound=Fraction(1, 16))
def printed(settings: Settings, bound: Number = 0) -> Finding:
    """With probability 1 − 1/T, SA's dual regret is at most ‖μ₁ − μ*‖ √T, up to logarithms. So
    it is at most 0 when μ₁ = μ*.

    Control: the repaired bound in place of 0.
    """
    horizons = (10, 100, 1000)
    chances = [chance_above(horizon, bound) for horizon in horizons]
    certificate = partial(
        dual_regret, law=COIN, horizon=10, budget=(5,), prediction=(HALF,), step=Fraction(1, 20)
    )
    numbers = certificate()
    return Finding(
        counterexample(
            all(p > Fraction(1, t) for t, p in zip(horizons, chances, strict=True)),
            admissible=numbers["largest_loss_of_prd"] == 0 and numbers["left"] == chances[0],
        ),
        f"positive with probability {float(chances[-1]):.2f} at T={horizons[-1]}",
        f"probability at most {1 / horizons[-1]}",
        [{"horizon": t, "probability": float(p)} for t, p in zip(horizons, chances, strict=True)],
        certificate,
    )


def mirror_descent_bound(case: Case, share: Number) -> tuple[Number, Number]:
    start, step = case.prices, case.step
    path = reference.mirror_descent(case.problem, start, step)
    gradients = definitions.gradients(case.problem, path)
    totals = tuple(map(sum, zip(*gradients, strict=True)))
    # The comparator that strains the bound most, so that one test covers them all.
    moved = minus(start, tuple(step * total for total in totals))
    rival = tuple(max(price, 0) for price in moved)
    visited = [period.prices for period in path]
    regret = sum(map(dot, visited, gradients)) - dot(rival, totals)
    shift = minus(rival, start)
    squares = sum(dot(gradient, gradient) for gradient in gradients)
    return regret, dot(shift, shift) / (2 * step) + share * step * squares / 2


@check(Evidence.EXHAUSTIVE, share=Fraction(99, 100))
def repaired(settings: Settings, share: Number = 1) -> Finding:
    """With a fixed step η, on every path and against every μ, the dual regret is at most
    ‖μ − μ₁‖²/2η + ηΣ‖φ‖²/2.

    Control: 99% of the second term.
    """
    statement = partial(mirror_descent_bound, share=share)
    return hunt(settings, statement, Space(), "≤ ‖μ−μ₁‖²/2η + ηΣ‖φ‖²/2", hard_cases())
