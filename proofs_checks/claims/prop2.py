"""Proposition 2: i.i.d. sequences are stationary.

Formula: P(the sequence is (λ, δ)-stationary) ≥ 1 − O(1/T²), for any λ, δ > 0

Statement: A long i.i.d. sequence loses only a vanishing share of any fixed price's reward when it
is cut in two.

Argument: We test fixed distributions with few kinds of request, where λ can be computed exactly
over all prices, at δ = 1/4. Sampling can show that λ falls like 1/√T; it cannot confirm a rate of
1/T².

Counterexample: Only to the remark before the proposition, that λ is exactly 0. Let rewards be 1 or
2 with equal chance, and ρ = δ = 1/2. At price 2 the cut loses reward whenever one half has more
than T/4 twos and the other has fewer, and the probability of that tends to 1/2. The proposition
itself, with λ > 0, is the repair.
"""

from fractions import Fraction
from itertools import product
from math import comb

import numpy as np

import bothworlds as bw
from proofs_checks import sides, slopes
from proofs_checks.certificates import certify
from proofs_checks.evidence import Evidence, Finding, Row, check, counterexample, for_all
from proofs_checks.hard_instances import HALF
from proofs_checks.witness import unit
from proofs_checks.workers import Settings, generator

DELTA = 1 / 4
THRESHOLD = 0.05
# Each kind of request is a menu of (reward, consumption). Few kinds keep lambda exact.
LAWS: dict[str, list[list[tuple[float, list[float]]]]] = {
    "four rewards": [[(reward, [1.0])] for reward in (1, 2, 3, 4)],
    "menus": [[(1, [0.5]), (3, [2.0])], [(2, [1.0])], [(1.5, [1.0]), (2, [1.5])]],
}


def _lambdas(
    law: str, trend: bool, horizons: tuple[int, ...], seed: int, replicate: int
) -> list[float]:
    values = []
    for horizon in horizons:
        kinds = generator(seed, "stationarity", law, horizon, replicate).integers(
            len(LAWS[law]), size=horizon
        )
        arrivals = np.sort(kinds) if trend else kinds
        instance = bw.Instance.from_menus(LAWS[law], [horizon / 2], arrivals=arrivals)
        values.append(bw.stationarity(instance, DELTA).value)
    return values


def sample(settings: Settings, law: str, trend: bool) -> tuple[slopes.Slope, list[Row]]:
    horizons = tuple(2**power for power in range(8, settings.pick(16, 20) + 1, 2))
    replicates = range(4 if trend else settings.pick(48, 96))
    tasks = product([law], [trend], [horizons], [settings.seed], replicates)
    values = np.array(settings.map("stationarity", _lambdas, tasks))
    slope, above = slopes.fit(horizons, values), (values > THRESHOLD).mean(axis=0)
    rows = slope.rows(law=law, trend=trend)
    return slope, [
        {**row, "share_above": float(share)} for row, share in zip(rows, above, strict=True)
    ]


@check(Evidence.STATISTICAL, trend=True)
def printed(settings: Settings, trend: bool = False) -> Finding:
    """For a fixed distribution, λ tends to 0. We test that its mean falls like 1/√T; a failure
    probability of order 1/T² is beyond the reach of sampling.

    Control: the same requests, sorted into a trend.
    """
    fitted = {law: sample(settings, law, trend) for law in LAWS}
    series = [row for _, rows in fitted.values() for row in rows]
    last = max(rows[-1]["share_above"] for _, rows in fitted.values())
    return Finding(
        for_all(slope.at_most(-0.5) for slope, _ in fitted.values()),
        "slope of λ "
        + "; ".join(str(slope) for slope, _ in fitted.values())
        + f"; λ > {THRESHOLD} on {last:.0%} of paths at T={series[-1]['horizon']}",
        f"λ → 0: slope at most −0.50 (+{slopes.MARGIN})",
        series + sample(settings, "four rewards", trend=True)[1],
    )


def uneven_halves(horizon: int, chance: Fraction) -> Fraction:
    """The probability that one half holds more twos than its budget, and the other half fewer.

    At price 2 the cut then loses reward, so this is a lower bound on P(λ > 0).
    """
    half, units = horizon // 2, horizon // 4
    mass = [comb(half, n) * chance**n * (1 - chance) ** (half - n) for n in range(half + 1)]
    return 2 * sum(mass[units + 1 :], Fraction(0)) * sum(mass[:units], Fraction(0))


@check(Evidence.EXACT, chance=Fraction(1))
def remark(settings: Settings, chance: Fraction = HALF) -> Finding:
    """The remark before the proposition: with high probability λ is exactly 0.

    Control: every reward is 2.
    """
    horizons = (8, 64, 512, 2048)
    failing = [uneven_halves(horizon, chance) for horizon in horizons]
    law = [(unit(1), 1 - chance), (unit(2), chance)]
    return Finding(
        counterexample(slopes.exponent(horizons, failing) > -slopes.MARGIN),
        f"λ > 0 with probability at least {float(failing[-1]):.2f} at T={horizons[-1]}",
        "probability → 0",
        [{"horizon": t, "probability": float(p)} for t, p in zip(horizons, failing, strict=True)],
        certify(sides.exact_stationarity, law=law, horizon=8, budget=(4,), delta=HALF),
    )
