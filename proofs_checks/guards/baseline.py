"""Our policies' regret against a stored baseline.

The guards are two-sided, so an improvement trips them too and asks for a new one.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import bothworlds as bw
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.sampling.built_in import BUILT_IN, aa_root_epsilon, sa_tuned
from proofs_checks.evidence.sampling.families import Sweep, settled_regret

FORMAT = 1
BASELINE = Path(__file__).parent.with_name("baseline.json")
HORIZONS = (2**8, 2**10, 2**12, 2**14, 2**16)
REPLICATES, BASELINE_REPLICATES = 96, 768
# Chance alone should almost never trip any of some seventy comparisons.
STANDARD_ERRORS = 5


def _main_root_step(prediction: float, horizon: int) -> bw.MainAlgorithm:
    return bw.MainAlgorithm(prediction, first_step=horizon**-0.5)


def _main_watchful(prediction: float, horizon: int) -> bw.MainAlgorithm:
    """With an L so small that the switch can fire at these horizons."""
    return bw.MainAlgorithm(prediction, tolerance=0.02)


GUARDED = {
    "PRD, smooth, a=0.25": Sweep(BUILT_IN["PRD"], "smooth", (0.25,)),
    "MDA, smooth": Sweep(BUILT_IN["MDA"], "smooth", (0.0,)),
    "SA, smooth, a=0.4": Sweep(BUILT_IN["SA"], "smooth", (0.4,)),
    "SA tuned, scaled, a=0.25": Sweep(sa_tuned, "scaled", (0.25,)),
    "SA tuned, settled, a=0.25": Sweep(sa_tuned, "smooth", (0.25,), settled_regret),
    "AA, smooth, a=0.25": Sweep(BUILT_IN["AA"], "smooth", (0.25,)),
    "Main with step 1/√T, smooth, a=0.25": Sweep(_main_root_step, "smooth", (0.25,)),
    "AA with ε = T^(−1/4), crowded, a=0.5": Sweep(aa_root_epsilon, "crowded", (0.5,)),
    "Main with L = 0.02, falling, a=0.25": Sweep(_main_watchful, "falling", (0.25,)),
    "Paced (ours), smooth, a=0": Sweep(BUILT_IN["Paced (ours)"], "smooth", (0.0,)),
    "Paced (ours), offset, a=0.25": Sweep(BUILT_IN["Paced (ours)"], "offset", (0.25,)),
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
