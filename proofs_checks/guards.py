"""Regret guards: our policies against a stored baseline, and a user's against a stated slope.

The baseline's guards are two-sided, so an improvement trips them too and asks for a new one.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any, SupportsFloat

import numpy as np

import bothworlds as bw
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks import built_in
from proofs_checks.check import Verdict
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.sampling.families import FAMILIES, Sweep, settled_regret

FORMAT = 1
BASELINE = Path(__file__).with_name("baseline.json")
HORIZONS = (2**8, 2**10, 2**12, 2**14, 2**16)
SHORT_HORIZONS = (2**5, 2**7, 2**9, 2**11, 2**13)  # for a user's interpreted code
REPLICATES, BASELINE_REPLICATES = 96, 768
# Chance alone should almost never trip any of some seventy comparisons.
STANDARD_ERRORS = 5

GUARDED = {
    "PRD, smooth, a=0.25": Sweep(built_in.prd, "smooth", (0.25,)),
    "MDA, smooth": Sweep(built_in.mda, "smooth", (0.0,)),
    "SA, smooth, a=0.4": Sweep(built_in.sa, "smooth", (0.4,)),
    "SA tuned, scaled, a=0.25": Sweep(built_in.sa_tuned, "scaled", (0.25,)),
    "SA tuned, settled, a=0.25": Sweep(built_in.sa_tuned, "smooth", (0.25,), settled_regret),
    "AA, smooth, a=0.25": Sweep(built_in.aa, "smooth", (0.25,)),
    "Main with step 1/√T, smooth, a=0.25": Sweep(built_in.main_root_step, "smooth", (0.25,)),
    "AA with ε = T^(−1/4), crowded, a=0.5": Sweep(built_in.aa_root_epsilon, "crowded", (0.5,)),
    "Main with L = 0.02, falling, a=0.25": Sweep(built_in.main_watchful, "falling", (0.25,)),
    "Paced (ours), smooth, a=0": Sweep(built_in.paced, "smooth", (0.0,)),
    "Paced (ours), offset, a=0.25": Sweep(built_in.paced, "offset", (0.25,)),
}


@dataclass(frozen=True)
class Comparison:
    name: str
    slope: float
    baseline_slope: float
    faults: list[str]


def measure(sweep: Sweep, settings: Settings, replicates: int) -> Row:
    regrets = sweep.regrets(settings, HORIZONS, replicates)[0]
    means = regrets.mean(axis=0)
    return {
        "replicates": replicates,
        "slope": round(slopes.exponent(HORIZONS, means.tolist()), 4),
        "regrets": [float(f"{mean:.5g}") for mean in means],
        "spreads": (regrets.std(axis=0, ddof=1) / np.maximum(means, 1e-12)).round(4).tolist(),
    }


def new_baseline(settings: Settings) -> Row:
    entries = {name: measure(s, settings, BASELINE_REPLICATES) for name, s in GUARDED.items()}
    return {"format": FORMAT, "seed": settings.seed, "horizons": HORIZONS, "guards": entries}


def load(path: Path = BASELINE) -> Mapping[str, Row]:
    try:
        document = json.loads(path.read_bytes())
        if document["format"] != FORMAT:
            raise ValueError(f"it has format {document['format']!r}, and we read format {FORMAT}")
        if tuple(document.get("horizons", HORIZONS)) != HORIZONS:
            raise ValueError(f"its horizons are not {', '.join(map(str, HORIZONS))}")
        for name, entry in document["guards"].items():
            numbers = np.array([entry["regrets"], entry["spreads"]], float)
            if (
                numbers.shape != (2, len(HORIZONS))
                or not (numbers > 0).all()
                or np.isinf(numbers).any()
            ):
                raise ValueError(f"{name!r} needs {len(HORIZONS)} positive regrets and spreads")
            entry["slope"], entry["replicates"] = (
                float(entry["slope"]),
                max(int(entry["replicates"]), 1),
            )
            if not np.isfinite(entry["slope"]):
                raise ValueError(f"{name!r} has no slope")
        if not set(document["guards"]) & set(GUARDED):
            raise ValueError("it holds none of the guards")
    except KeyError as error:
        raise ValueError(f"{path}: not a baseline: {error} is missing") from None
    except (OSError, ValueError, TypeError, AttributeError, OverflowError) as error:
        raise ValueError(f"{path}: not a baseline: {error}") from None
    return dict(document["guards"])


def compare(name: str, baseline: Row, settings: Settings) -> Comparison:
    today = measure(GUARDED[name], settings, REPLICATES)
    # The standard error of each log mean regret; horizons are sampled independently.
    errors = np.array(baseline["spreads"]) * np.sqrt(1 / REPLICATES + 1 / baseline["replicates"])
    logs = np.log(HORIZONS) - np.log(HORIZONS).mean()
    allowed = STANDARD_ERRORS * np.linalg.norm(logs * errors) / (logs @ logs)
    faults = []
    if not abs(today["slope"] - baseline["slope"]) <= allowed:
        faults.append(f"slope {today['slope']:.3f}, not {baseline['slope']:.3f} ± {allowed:.3f}")
    for horizon, ours, theirs, error in zip(
        HORIZONS, today["regrets"], baseline["regrets"], errors, strict=True
    ):
        if not abs(np.log(max(ours, 1e-12) / theirs)) <= STANDARD_ERRORS * error:
            faults.append(f"regret {ours:.4g} at T={horizon}, not {theirs:.4g}")
    return Comparison(name, today["slope"], baseline["slope"], faults)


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
