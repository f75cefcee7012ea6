"""The checks that give Proposition 2 its verdicts."""

from fractions import Fraction
from itertools import product

import numpy as np

import bothworlds as bw
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings, generator
from proofs_checks.checking import causes
from proofs_checks.checking.check import (
    Evidence,
    Finding,
    Jitter,
    Proof,
    check,
    for_all,
    refutation,
    refute,
)
from proofs_checks.claims.prop2.counterexample import rare_reward, tiny_and_rare, uneven_halves
from proofs_checks.evidence.exact.definitions import HALF, unit
from proofs_checks.evidence.sampling import slopes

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
    slope = slopes.fit(horizons, values)
    above = (values > THRESHOLD).mean(axis=0)
    rows = slope.rows(law=law, trend=trend)
    return slope, [
        {**row, "share_above": float(share)} for row, share in zip(rows, above, strict=True)
    ]


@check(Evidence.STATISTICAL)
def printed(settings: Settings) -> Finding:
    """For a fixed finite distribution, λ tends to 0. We test that its mean falls like 1/√T; a
    failure probability of order 1/T² is beyond the reach of sampling."""
    fitted = {law: sample(settings, law, trend=False) for law in LAWS}
    series = [row for _, rows in fitted.values() for row in rows]
    last = max(rows[-1]["share_above"] for _, rows in fitted.values())
    return Finding(
        for_all(slope.at_most(-0.5) for slope, _ in fitted.values()),
        "slope of λ "
        + "; ".join(str(slope) for slope, _ in fitted.values())
        + f"; λ > {THRESHOLD} on {last:.0%} of paths at T={series[-1]['horizon']}",
        f"λ → 0: slope at most {next(iter(fitted.values()))[0].allowed(-0.5)}",
        series + sample(settings, "four rewards", trend=True)[1],
    )


@refutation(
    Evidence.EXACT,
    causes.ZERO,
    needs_ties=False,
    jitter=Jitter.FIXED,
    subject="A remark (λ = 0 on i.i.d. requests)",
    chance=Fraction(1),
)
def remark(settings: Settings, chance: Fraction = HALF) -> Finding:
    """The remark before the proposition: with high probability λ is exactly 0.

    Control: every reward is 2.
    """
    law = [(unit(1), 1 - chance), (unit(2), chance)]
    return refute(
        uneven_halves,
        [{"law": law, "horizon": t, "budget": (t // 2,)} for t in (8, 64, 512)],
        lambda found, t: f"λ > 0 with probability at least {float(found['left']):.2f} at T={t}",
    )


@refutation(
    Evidence.EXACT,
    causes.TINY,
    needs_ties=False,
    jitter=Jitter.FIXED,
    changes_with_t=True,
    subject="Proposition 2 (on general laws)",
    tiny=HALF,
)
def general(settings: Settings, tiny: Fraction | None = None) -> Finding:
    """The proposition on any law, as the paper's model allows.

    Control: the usual reward is 1/2.
    """
    return refute(
        rare_reward,
        [{"law": tiny_and_rare(t, tiny), "horizon": t, "budget": (t // 2,)} for t in (16, 64, 256)],
        lambda found, t: f"λ > 1/2 with probability at least {float(found['left']):.2f} at T={t}",
    )


proof = Proof(printed, "each finite law", ["prop2"])
general_proof = Proof(general, "laws that change with T", ["prop2_is_not_uniform"])
