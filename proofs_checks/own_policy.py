"""Guard the regret slope of a researcher's own policy in their tests."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import bothworlds as bw
from bothworlds._arrays import check_count, check_number
from proofs_checks import slopes
from proofs_checks.evidence import Verdict
from proofs_checks.families import Sweep
from proofs_checks.workers import Settings

HORIZONS = (2**5, 2**7, 2**9, 2**11, 2**13)  # short enough for interpreted code
FAMILIES = ("smooth", "scaled", "offset")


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
    T^at_most: the slope's whole 95% interval must lie below `at_most` plus the margin, 0.12."""
    __tracebackhide__ = True
    check_number("accuracy", accuracy)
    check_count("replicates", replicates)
    if family not in FAMILIES or replicates < 8:
        raise ValueError(f"family must be one of {', '.join(FAMILIES)}, and replicates at least 8")
    if not isinstance(seed, Integral) or seed < 0:
        raise ValueError(f"seed must be a whole number of at least 0, not {seed!r}")
    sweep = Sweep(lambda prediction, horizon: bw.Custom(policy, prediction), family, (accuracy,))
    slope = sweep.slopes(Settings(seed=seed, jobs=1, cache=False), replicates, HORIZONS)[accuracy]
    if (verdict := slope.at_most(at_most)) != Verdict.SUPPORTED:
        raise AssertionError(
            f"{verdict}: the regret slope is {slope} on the {family} family at a={accuracy:g}, "
            f"and should be at most {at_most:g} + {slopes.MARGIN}"
        )
