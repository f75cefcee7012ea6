"""The checks that give Theorem 1, part 1 its verdicts."""

from fractions import Fraction
from functools import partial
from itertools import accumulate
from math import comb

from bothworlds_kit.tasks import Settings
from proofs_checks import built_in
from proofs_checks.check import Evidence, Finding, check, counterexample
from proofs_checks.claims.lemma3.counterexample import COIN
from proofs_checks.claims.prop7.checks import refute_every_algorithm
from proofs_checks.claims.theorem1a.counterexample import block_release
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.sampling.families import Maker, Sweep, rate_finding


@check(Evidence.OPTIMAL, middle=1 / 3)
def printed(settings: Settings, middle: float | None = None) -> Finding:
    """Under Assumptions 1 and 2, the Main Algorithm's regret is at most T^(1/2 − a), or 1, up to
    logarithms. We ask whether any online algorithm achieves this.

    Control: a fixed share of ones, where bounded regret is possible.
    """
    return refute_every_algorithm(settings, middle, needs_a2=True)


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
    certificate = partial(block_release, law=COIN, horizon=8, budget=(4,), prediction=(HALF,))
    sides = certificate()
    slope = slopes.exponent(horizons, losses)
    return Finding(
        counterexample(slope > slopes.MARGIN and sides["left"] - sides["right"] == losses[0]),
        f"two blocks cost {float(losses[-1]) / horizons[-1] ** 0.5:.4f} √T: "
        f"slope {slope:.2f} at a=∞",
        f"slope at most 0.00 (+{slopes.MARGIN})",
        [{"horizon": t, "mean": float(loss)} for t, loss in zip(horizons, losses, strict=True)],
        certificate,
    )


@check(Evidence.STATISTICAL, maker=built_in.main)
def repaired(settings: Settings, maker: Maker = built_in.main_root_step) -> Finding:
    """With a first step of 1/√T, the regret is at most √T up to logarithms, whatever a is.

    Control: a first step of 1/T.
    """
    fitted = Sweep(maker, "smooth", (0.0, 0.25, 0.5)).slopes(settings, settings.pick(32, 48))
    return rate_finding("smooth", fitted, lambda a: 0.5)
