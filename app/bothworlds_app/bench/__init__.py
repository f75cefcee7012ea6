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
COMMAND = (sys.executable, "-m", "bothworlds_app")


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The shortest of several wall-clock times, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_gigabytes(*, of_children: bool = False) -> float:
    if sys.platform == "win32":
        return math.nan  # Windows has no `resource`, and the times are still worth having
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN if of_children else resource.RUSAGE_SELF)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def in_own_process(work: Callable[..., Result], *arguments: object) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _measure_here(part: str) -> list[Line]:
    try:
        return list(import_module(f"bothworlds_app.bench.{part}").measure())
    finally:
        # Idle workers would otherwise keep this process from ending for five minutes.
        get_reusable_executor().shutdown(kill_workers=True)


def measure(part: str) -> list[Line]:
    return in_own_process(_measure_here, part)
