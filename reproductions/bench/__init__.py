"""Speed and memory. Every part compares timings taken in one run, in a process of its own."""

import math
import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from typing import TypeVar

from joblib.externals.loky import get_reusable_executor

Result = TypeVar("Result")
Line = tuple[str, str]


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The shortest of several wall-clock times, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_gigabytes() -> float:
    if sys.platform == "win32":
        return math.nan  # Windows has no `resource`, and the times are still worth having
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e9 / 1024
    )


def in_own_process(work: Callable[..., Result], *arguments: object) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _measure_here(part: str) -> list[Line]:
    try:
        return list(import_module(f"reproductions.bench.{part}").measure())
    finally:
        # Idle workers would otherwise keep this process from ending for five minutes.
        get_reusable_executor().shutdown(kill_workers=True)


def measure(part: str) -> list[Line]:
    return in_own_process(_measure_here, part)
