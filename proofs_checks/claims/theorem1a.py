"""Theorem 1, part 1: the Main Algorithm on i.i.d. requests.

Formula: Regret(Main) = Õ(max{T^(1/2 − a), 1})

Statement: Under Assumptions 1 and 2, the Main Algorithm keeps SA's claimed regret.

Counterexample: The family of Proposition 7 defeats every algorithm. It meets Assumption 1 with a =
2. It meets Assumption 2 because prices near 1 can at most accept every one and two, so except with
probability 1/T² the budget lasts until O(√(T ln T)) periods before the end; the check computes
that time. The blocks fail separately. With rewards 0 or 1 and ρ = δ = μ̂ = 1/2, PRD equals OPT on
every path and prices near μ̂ all act alike, so both assumptions hold. Any policy that may spend
only T/4 in the first half loses the ones beyond that, whenever the second half has too few to
replace them. That is of order √T. The proof bounds a minimum of sums by a sum of minima, where the
inequality runs the other way.

Repair: Regret Õ(√T), with a first step of order 1/√T. Each of the 1/δ blocks is then a run of
mirror descent.
"""

from fractions import Fraction
from itertools import accumulate
from math import comb

from proofs_checks import contestants, sides, slopes
from proofs_checks.certificates import certify
from proofs_checks.claims import prop7
from proofs_checks.evidence import Evidence, Finding, check, counterexample
from proofs_checks.families import Maker, Sweep, rate_finding
from proofs_checks.hard_instances import HALF
from proofs_checks.witness import unit
from proofs_checks.workers import Settings


@check(Evidence.OPTIMAL, middle=1 / 3)
def printed(settings: Settings, middle: float | None = None) -> Finding:
    """Under Assumptions 1 and 2, the Main Algorithm's regret is at most T^(1/2 − a), or 1, up to
    logarithms. We ask whether any online algorithm achieves this.

    Control: a fixed share of ones, where bounded regret is possible.
    """
    return prop7.refute_every_algorithm(settings, middle, needs_a2=True)


def holding_loss(horizon: int, released: int) -> Fraction:
    """On fair coin flips with budget T/2: the ones expected to be lost when the first half may
    spend only `released`. A one turned away is lost if the second half cannot replace it."""
    half = horizon // 2
    ways = [comb(half, n) for n in range(half + 1)]
    at_most = list(accumulate(ways))
    at_least = at_most[::-1]
    lost = sum(at_least[n] * at_most[half - n] for n in range(released + 1, half + 1))
    return Fraction(lost, 2**horizon)


@check(Evidence.EXACT, share=1)
def blocks(settings: Settings, share: Fraction = HALF) -> Finding:
    """The same claim fails through the blocks alone, where PRD has no regret on any path.

    Control: the whole budget released at once.
    """
    horizons = (8, 64, 512, 4096)
    losses = [holding_loss(horizon, int(share * horizon / 2)) for horizon in horizons]
    coin = [(unit(0), HALF), (unit(1), HALF)]
    certificate = certify(sides.block_release, law=coin, horizon=8, budget=(4,), prediction=(HALF,))
    left, right = (Fraction(certificate["numbers"][side]) for side in ("left", "right"))
    slope = slopes.exponent(horizons, losses)
    return Finding(
        counterexample(slope > slopes.MARGIN and left - right == losses[0]),
        f"two blocks cost {float(losses[-1]) / horizons[-1] ** 0.5:.4f} √T: "
        f"slope {slope:.2f} at a=∞",
        f"slope at most 0.00 (+{slopes.MARGIN})",
        [{"horizon": t, "mean": float(loss)} for t, loss in zip(horizons, losses, strict=True)],
        certificate,
    )


@check(Evidence.STATISTICAL, maker=contestants.main)
def repaired(settings: Settings, maker: Maker = contestants.main_root_step) -> Finding:
    """With a first step of 1/√T, the regret is at most √T up to logarithms, whatever a is.

    Control: a first step of 1/T.
    """
    fitted = Sweep(maker, "smooth", (0.0, 0.25, 0.5)).slopes(settings, settings.pick(32, 48))
    return rate_finding("smooth", fitted, lambda a: 0.5)
