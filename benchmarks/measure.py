"""Print the table of docs/performance.md. Any arguments pick the calls whose names hold them."""

import sys
import tempfile
import timeit
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np
from calls import ON_EVERY_SHAPE, ON_ONE_INPUT, Pair
from shapes import HELD_BACK, TUNED_ON, Menus
from tabulate import tabulate

SMALL = 2000  # amounts


def seconds(work: Callable[[], Any]) -> float:
    """The best of up to five rounds after the first, or a first that is slow."""
    first = timeit.timeit(work, number=1)
    return min([first, *timeit.repeat(work, number=1, repeat=5 if first < 0.1 else first < 9)])


def peak_bytes(work: Callable[[], Any]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def shown(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.2g}"


def on_every_shape(name: str, size: int, case: Callable[[Menus], Pair]) -> list[str]:
    ranges, small, times, memory = [], [], [], []
    for shapes in TUNED_ON, HELD_BACK:
        ratios = []
        for shape, make in shapes.items():
            pairs = [case(make(np.random.default_rng(0), n)) for n in (SMALL, size // 10, size)]
            tiny, tenth, large = (seconds(ours) for ours, _ in pairs)
            ratios.append((large / seconds(pairs[2][1]), shape))
            small.append(tiny)
            times.append(large / tenth)
            memory.append(peak_bytes(pairs[2][0]) / peak_bytes(pairs[1][0]))
            print(
                f"{name}, {shape}: {tiny:.4f} s, {large:.4f} s, {ratios[-1][0]:.1f}",
                file=sys.stderr,
            )
        if not ratios:
            continue
        ranges.append(
            " to ".join(f"{shown(r)} ({shape})" for r, shape in (min(ratios), max(ratios)))
        )
    return [*ranges, shown(1000 * max(small)), shown(max(times)), shown(max(memory))]


def main(*wanted: str) -> None:
    rows = []
    for name, (peer, size, case) in ON_EVERY_SHAPE.items():
        if any(part in name for part in wanted or [""]):
            rows.append([name, peer, *on_every_shape(name, size, case)])
    for name, (peer, make) in ON_ONE_INPUT.items():
        if any(part in name for part in wanted or [""]):
            ours, theirs = map(seconds, make(np.random.default_rng(0)))
            rows.append([name, peer, f"{shown(ours / theirs)} ({ours:.2g} s)"])
    header = "Call", "Compared with", "Tuned on", "Held back", "Small, ms", "Time", "Memory"
    print(
        tabulate(
            [[*row, *[""] * (7 - len(row))] for row in rows],
            header,
            "github",
            disable_numparse=True,
        )
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as tempfile.tempdir:
        main(*sys.argv[1:])
