"""95% intervals, as pure functions of a sample. Each returns (estimate, low, high)."""

import math

import numpy as np
from scipy import stats

from bothworlds._arrays import Flags, Floats

Estimate = tuple[float, float, float]
UNKNOWN = (math.nan, math.nan, math.nan)


def median(sample: Floats) -> Estimate:
    """By order statistics, which assumes nothing about the distribution."""
    if len(sample) == 0:
        return UNKNOWN
    ordered, rank = np.sort(sample), int(stats.binom.ppf(0.025, len(sample), 0.5))
    ends = (ordered[rank - 1], ordered[-rank]) if rank else (math.nan, math.nan)
    return float(np.median(sample)), float(ends[0]), float(ends[1])


def share(flags: Flags) -> Estimate:
    """Clopper and Pearson's exact interval."""
    count, hits = len(flags), int(flags.sum())
    if count == 0:
        return UNKNOWN
    low = stats.beta.ppf(0.025, hits, count - hits + 1) if hits else 0.0
    high = stats.beta.ppf(0.975, hits + 1, count - hits) if hits < count else 1.0
    return hits / count, float(low), float(high)


def mean(sample: Floats) -> Estimate:
    """Student's interval, for independent values."""
    if len(sample) < 2:
        return (float(sample[0]), math.nan, math.nan) if len(sample) else UNKNOWN
    half = stats.t.ppf(0.975, len(sample) - 1) * sample.std(ddof=1) / math.sqrt(len(sample))
    return float(sample.mean()), float(sample.mean() - half), float(sample.mean() + half)


def text(estimate: Estimate, digits: int = 2) -> str:
    value, low, high = (f"{round(number, digits) + 0:.{digits}f}" for number in estimate)
    if math.isnan(estimate[0]):
        return "none"
    return value if math.isnan(estimate[1]) else f"{value} [{low}, {high}]"


def columns(name: str, estimate: Estimate) -> dict[str, float]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), estimate, strict=True))


def overlapping(sample: Floats, starts: Floats, length: int) -> tuple[Estimate, Estimate, float]:
    """The mean and the median over windows of one log, and how many independent ones they equal.

    Two windows are taken to be as correlated as they overlap. The spread among overlapping windows
    understates the true one, which is corrected too, with Satterthwaite's degrees of freedom.
    """
    if len(sample) < 2:
        return mean(sample), median(sample), float(len(sample))
    correlation = np.maximum(1 - np.abs(starts[:, None] - starts) / length, 0)
    effective, centred = 1 / correlation.mean(), correlation - correlation.mean(axis=0)
    variance = ((sample - sample.mean()) ** 2).sum() / np.trace(centred)
    freedom = np.trace(centred) ** 2 / (centred * centred.T).sum()
    half = stats.t.ppf(0.975, freedom) * math.sqrt(variance / effective)
    middle, reach = float(sample.mean()), stats.norm.ppf(0.975) / 2 / math.sqrt(effective)
    # With fewer than four independent windows, not even the range is an interval for the median.
    ends = np.quantile(sample, [0.5 - reach, 0.5 + reach]) if reach < 0.5 else (math.nan, math.nan)
    return (
        (middle, float(middle - half), float(middle + half)),
        (float(np.median(sample)), float(ends[0]), float(ends[1])),
        float(effective),
    )
