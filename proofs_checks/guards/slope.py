"""The assertion that users put into their own tests."""

from collections.abc import Callable
from numbers import Integral
from typing import Any, SupportsFloat

import numpy as np

import bothworlds as bw
from bothworlds_kit.tasks import Settings
from proofs_checks.checking.check import Verdict
from proofs_checks.evidence.sampling.families import FAMILIES, Sweep

SHORT_HORIZONS = (2**5, 2**7, 2**9, 2**11, 2**13)  # for a user's interpreted code


def assert_regret_slope(
    policy: Callable[..., Any],
    at_most: float,
    *,
    family: str = "smooth",
    accuracy: float = 0.0,
    replicates: int = 32,
    seed: int = 0,
) -> None:
    """Fail unless the regret of policy(prediction, budget, horizon) grows no faster than
    T^at_most: the slope's whole 95% interval must lie below `at_most` plus a logarithm's slope."""
    __tracebackhide__ = True
    if family not in FAMILIES:
        raise ValueError(f"family must be one of {', '.join(FAMILIES)}, not {family!r}")
    at_most, accuracy = _number("at_most", at_most), _number("accuracy", accuracy)
    if not 0 <= accuracy < np.inf:
        raise ValueError(f"accuracy must be a number of at least 0, not {accuracy!r}")
    for name, value, least in (("replicates", replicates, 8), ("seed", seed, 0)):
        if not isinstance(value, Integral) or value < least:
            raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    sweep = Sweep(lambda prediction, horizon: bw.Custom(policy, prediction), family, (accuracy,))
    slope = sweep.slopes(
        Settings(seed=int(seed), jobs=1, cache=False), int(replicates), SHORT_HORIZONS
    )[accuracy]
    if (verdict := slope.at_most(at_most)) != Verdict.SUPPORTED:
        raise AssertionError(
            f"{verdict}: the regret slope is {slope} on the {family} family at a={accuracy:g}, "
            f"and should be at most {slope.allowed(at_most)}"
            + ". More replicates would narrow the interval"
            * (slope.low < slope.lines(at_most)[0])
        )


def _number(name: str, value: object) -> float:
    if not isinstance(value, SupportsFloat) or np.isnan(float(value)):
        raise ValueError(f"{name} must be a number, not {value!r}")
    return float(value)
