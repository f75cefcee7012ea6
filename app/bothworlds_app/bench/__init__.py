"""Speed and memory. Every part compares timings taken in one run, in a process of its own."""

import math
import multiprocessing
import platform
import re
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TypeVar

from joblib.externals.loky import get_reusable_executor

Result = TypeVar("Result")
Line = tuple[str, str]
COMMAND = (sys.executable, "-m", "bothworlds_app")
_VECTORS = {"avx512f": "AVX-512", "avx2": "AVX2"}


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


def processor() -> str:
    """With its widest vectors, on which a ratio to a bare scan depends."""
    with suppress(OSError):
        text = Path("/proc/cpuinfo").read_text(encoding="utf-8")
        if name := re.search(r"model name\s*: (.*)", text):
            widths = (label for flag, label in _VECTORS.items() if flag in text.split())
            return f"{name[1]}, {next(widths, 'narrow vectors')}"
    return platform.processor() or platform.machine()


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
