"""A researcher's own policy: load it from a file, or guard its regret slope in a test."""

import random
import sys
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import util
from pathlib import Path
from typing import Any

import numpy as np

import bothworlds as bw
from bothworlds._arrays import check_count, check_number
from bothworlds._live import describe
from proofs_checks import slopes
from proofs_checks.evidence import Verdict
from proofs_checks.families import Sweep
from proofs_checks.workers import Settings

HORIZONS = (2**5, 2**7, 2**9, 2**11, 2**13)  # short enough for interpreted code
FAMILIES = ("smooth", "scaled", "offset")


@dataclass(frozen=True)
class FilePolicy:
    """Names a class in a file, so that each worker can load it for itself."""

    path: Path
    name: str

    def __call__(self, prediction: Any, horizon: int) -> bw.Custom:
        make = _load(self.path, self.name)
        # A policy that uses the global generators then gets the same numbers on any worker.
        seed = zlib.crc32(repr((prediction, horizon)).encode())
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        return bw.Custom(make, prediction)


def from_file(argument: str) -> FilePolicy:
    path, _, name = argument.rpartition(":")
    if not path.endswith(".py") or not name.isidentifier():
        raise ValueError(f"--policy must look like my_policy.py:MyPolicy, not {argument!r}")
    if not Path(path).is_file():
        raise ValueError(f"{path}: no such file")
    _load(Path(path).resolve(), name)
    return FilePolicy(Path(path).resolve(), name)


@cache
def _load(path: Path, name: str) -> Any:
    spec = util.spec_from_file_location(f"_policy_{path.stem}", path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = util.module_from_spec(spec)
    sys.path.append(str(path.parent))  # for the file's own imports
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        raise ValueError(f"{path}: importing it {describe(error)}") from None
    if not callable(getattr(module, name, None)):
        raise ValueError(f"{path}: defines no class called {name}")
    return getattr(module, name)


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
    sweep = Sweep(lambda prediction, horizon: bw.Custom(policy, prediction), family, (accuracy,))
    slope = sweep.slopes(Settings(seed=seed, jobs=1, cache=False), replicates, HORIZONS)[accuracy]
    if (verdict := slope.at_most(at_most)) != Verdict.SUPPORTED:
        raise AssertionError(
            f"{verdict}: the regret slope is {slope} on the {family} family at a={accuracy:g}, "
            f"and should be at most {at_most:g} + {slopes.MARGIN}"
        )
