"""Lemma 3: the dual regret of SA.

Formula: Σ wₜ(μₜ) − wₜ(μ*) ≤ C √T ‖μ₁ − μ*‖ polylog T, with probability 1 − 1/T

Statement: The regret of SA's price updates is proportional to the distance from its start to μ*.

Counterexample: Rewards are 0 or 1 with equal chance, ρ = 1/2, and μ₁ = μ* = 1/2, which is perfect
on every path. The bound is 0 for any C. With a step of 1/2T every one is accepted. If S is the
number of ones less t/2, the left side is η (t/4 − S²)/2 after t periods. That is positive whenever
S is within one standard deviation of 0, so on about 68% of paths. At the sizes computed, the
printed rule cannot move the step.

Repair: The standard bound of mirror descent, which has a second term that does not vanish at μ₁ =
μ*. It holds path by path, and with equality whenever no price is clipped at 0.
"""

from fractions import Fraction
from functools import partial
from math import comb

from proofs_checks import sides, witness
from proofs_checks.certificates import certify
from proofs_checks.evidence import Evidence, Finding, check, counterexample
from proofs_checks.hard_instances import HALF, KNOWN
from proofs_checks.search import Case, Space, hunt
from proofs_checks.witness import Number, unit
from proofs_checks.workers import Settings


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
    coin = [(unit(0), HALF), (unit(1), HALF)]
    certificate = certify(
        sides.dual_regret,
        law=coin,
        horizon=10,
        budget=(5,),
        prediction=(HALF,),
        step=Fraction(1, 20),
    )
    numbers = certificate["numbers"]
    return Finding(
        counterexample(
            all(p > Fraction(1, t) for t, p in zip(horizons, chances, strict=True)),
            admissible=numbers["largest_loss_of_prd"] == "0" and numbers["left"] == str(chances[0]),
        ),
        f"positive with probability {float(chances[-1]):.2f} at T={horizons[-1]}",
        f"probability at most {1 / horizons[-1]}",
        [{"horizon": t, "probability": float(p)} for t, p in zip(horizons, chances, strict=True)],
        certificate,
    )


def mirror_descent_bound(case: Case, share: Number) -> tuple[Number, Number]:
    path, start, step = (
        witness.descend(case.problem, case.prices, case.step),
        case.prices,
        case.step,
    )
    rate = case.problem.rate
    gradients = [witness.minus(rate, action.use) for action in path.taken]
    totals = tuple(map(sum, zip(*gradients, strict=True)))
    # The comparator that strains the bound most, so that one test covers them all.
    moved = witness.minus(start, tuple(step * total for total in totals))
    rival = tuple(max(price, 0) for price in moved)
    regret = sum(map(witness.dot, path.prices, gradients)) - witness.dot(rival, totals)
    shift = witness.minus(rival, start)
    squares = sum(witness.dot(gradient, gradient) for gradient in gradients)
    return regret, witness.dot(shift, shift) / (2 * step) + share * step * squares / 2


@check(Evidence.EXHAUSTIVE, share=Fraction(99, 100))
def repaired(settings: Settings, share: Number = 1) -> Finding:
    """With a fixed step η, on every path and against every μ, the dual regret is at most
    ‖μ − μ₁‖²/2η + ηΣ‖φ‖²/2.

    Control: 99% of the second term.
    """
    statement = partial(mirror_descent_bound, share=share)
    return hunt(settings, statement, Space(), "≤ ‖μ−μ₁‖²/2η + ηΣ‖φ‖²/2", KNOWN)
