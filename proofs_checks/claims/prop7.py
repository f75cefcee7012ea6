"""Proposition 7: SA's regret.

Formula: Regret(SA) = Õ(max{T^(1/2 − a), 1})

Statement: On i.i.d. requests, a prediction within T^(−a) of a perfect dual cuts the regret to
T^(1/2 − a).

Counterexample: Let p = 2√(ln T / T) and ρ = 1/2. A request is worth 0 or 2 with probability (1 −
p)/2 each, and otherwise 1 plus a jitter narrower than 1/T²; μ̂ = 1. Except with probability 2/T²,
which the check computes, the twos alone do not fill the budget but twos and ones do. A price
within the jitter then earns exactly OPT, so a = 2. Yet μ̂ says nothing about how many ones to
take. That depends on the number of twos still to come, which is uncertain by about √T, and the
best online policy has regret of about √(T / ln T)/8. The DP leaves out the jitter, which moves the
regret by at most 1/T. The proof fails where it says that Σwₜ(μ*) ≤ Σwₜ(μ) for every μ.

Repair: Take the step θ/√Φ along the run itself, since the printed constants keep the step frozen
at these sizes. The rate then holds where the prices are themselves of order T^(−a); note that 0 is
then as accurate a prediction as any. For a < 1/2 it also holds on uniform rewards, if the budget
may be overdrawn and its balance is settled at μ*. At a = 1/2 that settled regret grows like ln T,
which the claim allows but which lies too near our margin to judge. We have no finite-T bound for
either repair.
"""

import math
from dataclasses import replace
from fractions import Fraction

from scipy import stats

from proofs_checks import contestants, sides, slopes
from proofs_checks.best_online import least_regret
from proofs_checks.certificates import certify
from proofs_checks.evidence import Evidence, Finding, Row, check, counterexample, for_all
from proofs_checks.families import Maker, Sweep, rate_finding, settled_regret
from proofs_checks.witness import unit
from proofs_checks.workers import Settings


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
        "mean": least_regret([0, 1, 2], chances, horizon, half),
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
    certificate = certify(sides.least_regret, law=law, horizon=64, budget=(32,))
    agrees = math.isclose(
        Fraction(certificate["numbers"]["regret"]), uninformative(64, 0.5)["mean"]
    )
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


@check(Evidence.STATISTICAL, maker=contestants.sa_tuned, family="scaled")
def sampled(settings: Settings, maker: Maker = contestants.sa, family: str = "smooth") -> Finding:
    """The same claim for SA itself, with its printed step rule, on uniform rewards.

    Control: the tuned rule on the scaled family.
    """
    fitted = Sweep(maker, family).slopes(settings, settings.pick(32, 64))
    return rate_finding(family, fitted, claimed_exponent)


@check(Evidence.STATISTICAL, maker=contestants.prd, family="smooth")
def repaired(
    settings: Settings, maker: Maker = contestants.sa_tuned, family: str = "scaled"
) -> Finding:
    """With the step θ/√Φ taken along the run, the rate holds where the prices themselves are of
    order T^(−a).

    Control: prices that never move, on uniform rewards.
    """
    fitted = Sweep(maker, family).slopes(settings, settings.pick(160, 320))
    return rate_finding(family, fitted, claimed_exponent)


@check(Evidence.STATISTICAL, maker=contestants.mda)
def settled(settings: Settings, maker: Maker = contestants.sa_tuned) -> Finding:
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
