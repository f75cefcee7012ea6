"""The checks that give Proposition 7 its verdicts."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np

import bothworlds as bw
from bothworlds.reference import Number
from bothworlds_kit import Row
from bothworlds_kit.arrays import Floats
from bothworlds_kit.tasks import Settings, generator
from proofs_checks.checking import causes, margins
from proofs_checks.checking.check import (
    Evidence,
    Finding,
    Jitter,
    Proof,
    extended,
    for_all,
    guarantee,
    holds,
    refutation,
    refute,
)
from proofs_checks.claims.prop7 import settlement
from proofs_checks.claims.prop7.counterexample import every_algorithm, uninformative
from proofs_checks.claims.prop7.settlement import Family, Seller
from proofs_checks.evidence.optimal.solving import best_online_regret
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.sampling.families import (
    ACCURACIES,
    horizons,
    rate_finding,
    unit_instance,
)

FIRST_STEPS = tuple(-eighths / 8 for eighths in range(3, 10))  # as powers of T


def claimed_exponent(accuracy: float) -> float:
    return max(0.5 - accuracy, 0)


def _least_regret(horizon: int, middle: Number | None) -> Row:
    chances = [float(chance) for _, chance in uninformative(horizon, middle)]
    return {
        "horizon": horizon,
        "mean": best_online_regret([0, 1, 2], chances, horizon, horizon // 2),
    }


def refute_every_algorithm(settings: Settings, middle: Number | None) -> Finding:
    givens = [
        {"law": uninformative(t, middle), "horizon": t, "budget": (t // 2,), "prediction": (1,)}
        for t in (32, 128, 512)
    ]
    finding = refute(every_algorithm, givens, lambda *_: "")
    sizes = tuple(2**power for power in range(6, settings.pick(14, 16) + 1, 2))
    rows = settings.map("best online", _least_regret, product(sizes, [middle]))
    slope = slopes.exponent(sizes, [row["mean"] for row in rows])
    measured = (
        f"the best online policy has regret {rows[0]['mean']:.2f} at T={sizes[0]} and "
        f"{rows[-1]['mean']:.2f} at T={sizes[-1]}: slope {slope:.2f}"
    )
    return extended(finding, slope > margins.margin(sizes), measured, rows)


@refutation(
    Evidence.OPTIMAL,
    causes.SLACKNESS,
    needs_ties=True,
    jitter=Jitter.VANISHING,
    changes_with_t=True,
    middle=Fraction(1, 3),
)
def printed(settings: Settings, middle: Number | None = None) -> Finding:
    """SA's regret is at most T^(1/2 − a), or 1, up to logarithms. We ask whether any online
    algorithm achieves this.

    Control: a fixed share of ones, where bounded regret is possible.
    """
    return refute_every_algorithm(settings, middle)


def _regrets(gap: float, sizes: Sequence[int], seed: int, replicate: int) -> Floats:
    """By first step and horizon."""
    result = np.empty((len(FIRST_STEPS), len(sizes)))
    for h, horizon in enumerate(sizes):
        rewards = generator(seed, "first steps", horizon, replicate).random(horizon)
        rewards[rewards < gap] = 0
        instance = unit_instance(rewards, horizon // 2)
        optimum = np.partition(rewards, horizon // 2)[horizon // 2 :].sum()
        for s, power in enumerate(FIRST_STEPS):
            result[s, h] = (
                optimum - bw.run(bw.StochasticArrival(0.5, horizon**power), instance).reward
            )
    return result


@refutation(Evidence.STATISTICAL, causes.SLACKNESS, needs_ties=False, jitter=Jitter.FIXED, gap=0.75)
def sampled(settings: Settings, gap: float = 0.0) -> Finding:
    """The same claim for SA itself, on uniform rewards with μ̂ = 1/2 and at each T the best of the
    first steps T^(−9/8), T^(−1), …, T^(−3/8).

    Control: rewards below 3/4 are 0, so that the budget is ample.
    """
    sizes = horizons(settings)
    tasks = product([gap], [sizes], [settings.seed], range(settings.pick(32, 96)))
    samples = np.array(settings.map("first steps", _regrets, tasks))
    best = samples.mean(axis=0).argmin(axis=0)
    slope = slopes.fit(sizes, samples[:, best, range(len(sizes))].round(6))
    return rate_finding("uniform", {0.5: slope}, claimed_exponent)


def lost_margins(settings: Settings, seller: Seller, family: Family, replicates: int) -> Floats:
    """By replicate, accuracy and horizon."""
    tasks = product([seller], [family], [horizons(settings)], [settings.seed], range(replicates))
    return np.array(settings.map("settled regret", settlement.lost_margins, tasks))


def exponents(settings: Settings, seller: Seller, lost: Floats) -> Finding:
    fitted = {a: slopes.fit(horizons(settings), lost[:, i]) for i, a in enumerate(ACCURACIES)}
    finding = rate_finding("narrow", fitted, claimed_exponent)
    return replace(finding, series=[{"policy": seller.__name__, **row} for row in finding.series])


def settled_finding(
    settings: Settings, seller: Seller, bound: Callable[[float, int], float]
) -> Finding:
    """The exponent on the narrow family, and the finite bound on both."""
    narrow, rare = (
        lost_margins(settings, seller, family, settings.pick(8, 48))
        for family in (settlement.narrow, settlement.rare)
    )
    finding = exponents(settings, seller, narrow)
    sizes = horizons(settings)
    bounds = np.array([[bound(settlement.error(a, t), t) for t in sizes] for a in ACCURACIES])
    ratio = max((narrow.mean(axis=0) / bounds).max(), (np.median(rare, axis=0) / 2 / bounds).max())
    return replace(
        finding,
        verdict=for_all([finding.verdict, holds(ratio <= 1)]),
        measured=f"{finding.measured}; at up to {ratio:.2f} of the finite bound",
    )


@guarantee(Evidence.STATISTICAL)
def repaired(settings: Settings) -> Finding:
    """Without knowing a, coin betting from μ̂ has settled regret of at most G (1/T + u √(T ln(1 +
    4T⁴u²))), where u is the prediction's error and G bounds |φ|. That is T^(1/2 − a) up to a
    logarithm."""
    finding = settled_finding(settings, settlement.betting, settlement.betting_bound)
    for rival in (settlement.prd, settlement.mda):
        lost = lost_margins(settings, rival, settlement.narrow, 4)
        finding.series.extend(exponents(settings, rival, lost).series)
    return finding


@guarantee(Evidence.STATISTICAL)
def settled(settings: Settings) -> Finding:
    """Knowing the prediction's error u, mirror descent from μ̂ with the step u/(G√T) has settled
    regret of at most Gu√T, which is of order T^(1/2 − a)."""
    return settled_finding(settings, settlement.informed, settlement.informed_bound)


proof = Proof(printed, "m = 1", ["prop7_is_false", "prop4"])
