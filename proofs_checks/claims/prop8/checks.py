"""The checks that give Proposition 8 its verdicts."""

import math
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

import bothworlds as bw
from bothworlds.reference import Vector
from bothworlds_kit import Row
from bothworlds_kit.arrays import Floats
from bothworlds_kit.tasks import Settings, generator
from proofs_checks.check import Evidence, Finding, check, for_all
from proofs_checks.claims.lemma5.counterexample import burst
from proofs_checks.claims.prop8.counterexample import aa_against_both
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.exact.shortfall import refute_aa
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.sampling.families import (
    Maker,
    Stream,
    horizons,
    reward_of,
    unit_instance,
)

# How rewards, uniform at heart, are scaled over time from 0 to 1.
SHAPES: dict[str, Callable[[Floats], Any]] = {
    "burst": lambda time: np.where((time > 0.1) & (time < 0.45), 1.0, 0.3),
    "rising": lambda time: 0.2 + 0.8 * time,
    "falling": lambda time: 1 - 0.8 * time,
    "seasons": lambda time: 0.6 + 0.4 * np.sin(6 * np.pi * time),
}


def epsilon(horizon: int) -> float:
    """A power of T, since the decay of 1 / ln T is too slow for a slope to show."""
    return float(horizon**-0.25)


ERRORS: dict[str, Callable[[int], float]] = {
    "perfect": lambda horizon: 0.0,
    "inside": lambda horizon: epsilon(horizon) ** 2,
    "edge": lambda horizon: epsilon(horizon) / math.log(horizon),
    "beyond": lambda horizon: 0.5,
}


def adversarial(prediction: float, horizon: int) -> bw.AdversarialArrival:
    return bw.AdversarialArrival(prediction, epsilon(horizon))


@check(Evidence.EXACT, prediction=(HALF,))
def printed(settings: Settings, prediction: Vector = (1,)) -> Finding:
    """Under Assumptions 1 and 2, AA earns max{OPT/α*, PRD} up to o(T).

    Control: a perfect prediction below the burst's reward.
    """
    return refute_aa(aa_against_both, burst, prediction, "the benchmark")


def _one_path(
    maker: Maker, rewards: Floats, side: int, label: str, stream: Stream
) -> list[tuple[float, float, float]]:
    horizon = len(rewards)
    half = len(rewards) // 2
    rows = []
    instance = unit_instance(rewards, half)
    ranked = np.partition(rewards, half)
    for error in ERRORS.values():
        prediction = max(float(ranked[half]) + side * error(horizon), 0)
        benchmark = max(ranked[half:].sum() / 2, bw.run(bw.Greedy(prediction), instance).reward)
        reward = reward_of(
            maker(prediction, horizon), instance, f"{label}, prediction {prediction:g}", stream
        )
        # A shortfall below one request's reward counts as that much, since 0 has no logarithm.
        rows.append((reward, benchmark, max(benchmark - reward, 1)))
    return rows


def against_benchmark(
    maker: Maker, shape: str, sizes: tuple[int, ...], seed: int, replicate: int
) -> Floats:
    """By error and horizon: the policy's reward, max(OPT / α*, PRD) with α* = 2, and the shortfall.

    A replicate averages predictions on both sides, and more paths where they are short and noisy.
    """
    means = []
    for horizon in sizes:
        rng = generator(seed, "shapes", horizon, replicate)
        label = f"{shape} rewards, T={horizon}, seed {seed}, replicate {replicate}"
        scale = SHAPES[shape](np.arange(horizon) / horizon)
        paths = max(2, 8 * sizes[0] // horizon)
        stream = seed, shape, horizon, replicate
        rows = [
            _one_path(maker, rng.random(horizon) * scale, (-1) ** path, label, (*stream, path))
            for path in range(paths)
        ]
        means.append(np.mean(rows, axis=0))
    return np.stack(means, axis=1)


def impatient(prediction: float, horizon: int) -> bw.AdversarialArrival:
    return bw.AdversarialArrival(prediction, epsilon=4.0)


@check(Evidence.STATISTICAL, maker=impatient)
def repaired(settings: Settings, maker: Maker = adversarial) -> Finding:
    """It holds when only o(T) requests have actions that change order in the ball around μ̂ that
    holds μ* and AA's prices, as with rewards of bounded density.

    Control: an ε that does not vanish.
    """
    sizes = horizons(settings)
    replicates = settings.pick(16, 32)
    tasks = product([maker], SHAPES, [sizes], [settings.seed], range(replicates))
    samples = np.array(settings.map("AA", against_benchmark, tasks))
    samples = samples.reshape(len(SHAPES), replicates, len(ERRORS), len(sizes), 3)
    fitted = {}
    series: list[Row] = []
    for (s, shape), (e, error) in product(enumerate(SHAPES), enumerate(ERRORS)):
        reward, benchmark, shortfall = np.moveaxis(samples[s, :, e], -1, 0)
        fitted[shape, error] = slope = slopes.fit(sizes, shortfall)
        shares = reward.sum(axis=0) / benchmark.sum(axis=0)
        rows = slope.rows(shape=shape, error=error)
        series += [{**row, "share": float(share)} for row, share in zip(rows, shares, strict=True)]
    covered = [slope for (_, error), slope in fitted.items() if error != "beyond"]
    beyond = [slope for (_, error), slope in fitted.items() if error == "beyond"]
    steepest = [max(group, key=lambda slope: slope.high) for group in (covered, beyond)]
    return Finding(
        for_all(slope.below(1) for slope in covered),
        f"steepest of {len(covered)} shortfalls: slope {steepest[0]}; "
        f"beyond Assumption 1: {steepest[1]}",
        f"o(T): slope below 1.00 (−{slopes.MARGIN})",
        series,
    )
