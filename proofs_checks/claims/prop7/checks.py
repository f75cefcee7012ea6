"""The checks that give Proposition 7 its verdicts."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

from scipy import stats

from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks import built_in
from proofs_checks.check import Evidence, Finding, check, counterexample, for_all
from proofs_checks.claims.prop7.counterexample import least_regret
from proofs_checks.evidence.exact.definitions import unit
from proofs_checks.evidence.optimal.solving import best_online_regret
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.sampling.families import Maker, Sweep, rate_finding, settled_regret


def claimed_exponent(accuracy: float) -> float:
    return max(0.5 - accuracy, 0)


def uninformative(horizon: int, middle: float | None) -> Row:
    """Rewards 0, 1 and 2, with just enough ones that the best price is almost surely 1."""
    middle = middle or 2 * math.sqrt(math.log(horizon) / horizon)
    chances, half = [(1 - middle) / 2, middle, (1 - middle) / 2], horizon // 2
    # The best price is 1 unless the twos alone exceed the budget, or twos and ones fall short.
    inaccurate = stats.binom.sf(half, horizon, chances[2]) + stats.binom.cdf(
        half - 1, horizon, 1 - chances[0]
    )
    # Prices near 1 can at most accept every one and two, which rarely sells out before this.
    periods = range(half, horizon + 1)
    early = stats.binom.sf(half - 1, periods, 1 - chances[0]) <= horizon**-2
    return {
        "horizon": horizon,
        "mean": best_online_regret([0, 1, 2], chances, horizon, half),
        "inaccurate": float(inaccurate),
        "depletion_spread": int((~early).sum()),
    }


def refute_every_algorithm(settings: Settings, middle: float | None, *, needs_a2: bool) -> Finding:
    horizons = tuple(2**power for power in range(8, settings.pick(14, 16) + 1, 2))
    rows = settings.map("best online", uninformative, [(horizon, middle) for horizon in horizons])
    slope = slopes.exponent(horizons, [row["mean"] for row in rows])
    accurate = all(row["inaccurate"] <= 2 / row["horizon"] ** 2 for row in rows)
    steady = not slopes.grows_linearly(horizons, [row["depletion_spread"] for row in rows])
    # The certificate is this family at T = 64, with its share of ones, 0.51, rounded to 1/2.
    law = [(unit(0), Fraction(1, 4)), (unit(1), Fraction(1, 2)), (unit(2), Fraction(1, 4))]
    certificate = partial(least_regret, law=law, horizon=64, budget=(32,))
    agrees = math.isclose(certificate()["regret"], uninformative(64, 0.5)["mean"])
    return Finding(
        counterexample(
            slope > slopes.MARGIN and agrees, admissible=accurate and (steady or not needs_a2)
        ),
        f"the best online policy has regret {rows[0]['mean']:.2f} at T={horizons[0]} and "
        f"{rows[-1]['mean']:.2f} at T={horizons[-1]}: slope {slope:.2f} at a=2",
        f"slope at most 0.00 (+{slopes.MARGIN})",
        rows,
        certificate,
    )


@check(Evidence.OPTIMAL, middle=1 / 3)
def printed(settings: Settings, middle: float | None = None) -> Finding:
    """SA's regret is at most T^(1/2 − a), or 1, up to logarithms. We ask whether any online
    algorithm achieves this.

    Control: a fixed share of ones, where bounded regret is possible.
    """
    return refute_every_algorithm(settings, middle, needs_a2=False)


@check(Evidence.STATISTICAL, maker=built_in.sa_tuned, family="scaled")
def sampled(settings: Settings, maker: Maker = built_in.sa, family: str = "smooth") -> Finding:
    """The same claim for SA itself, with its printed step rule, on uniform rewards.

    Control: the tuned rule on the scaled family.
    """
    fitted = Sweep(maker, family).slopes(settings, settings.pick(32, 64))
    return rate_finding(family, fitted, claimed_exponent)


@check(Evidence.STATISTICAL, maker=built_in.prd, family="smooth")
def repaired(
    settings: Settings, maker: Maker = built_in.sa_tuned, family: str = "scaled"
) -> Finding:
    """With the step θ/√Φ taken along the run, the rate holds where the prices themselves are of
    order T^(−a).

    Control: prices that never move, on uniform rewards.
    """
    fitted = Sweep(maker, family).slopes(settings, settings.pick(160, 320))
    return rate_finding(family, fitted, claimed_exponent)


@check(Evidence.STATISTICAL, maker=built_in.mda)
def settled(settings: Settings, maker: Maker = built_in.sa_tuned) -> Finding:
    """With the same step and a < 1/2, the rate holds on uniform rewards once unspent or overdrawn
    budget is settled at the best price. That is the quantity that the proof bounds.

    Control: MDA, which ignores the prediction.
    """
    fitted: dict[float, slopes.Slope] = {}
    # The more accurate the prediction, the noisier the regret, and the more paths it takes.
    for accuracies, replicates in (((0.0, 0.1, 0.25), 96), ((0.4,), 720), ((0.5,), 160)):
        sweep = Sweep(maker, "smooth", accuracies, settled_regret)
        fitted |= sweep.slopes(settings, replicates)
    # At a = 1/2 this regret grows like ln T, whose slope is too near the margin to judge.
    finding = rate_finding("smooth", fitted, claimed_exponent)
    verdict = for_all(slope.at_most(claimed_exponent(a)) for a, slope in fitted.items() if a < 0.5)
    return replace(finding, verdict=verdict, measured=f"{finding.measured} (shown, not judged)")
