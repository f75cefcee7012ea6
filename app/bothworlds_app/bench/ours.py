"""The blend and the guard, against the policies that they simulate, and at ten times the size."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import bothworlds as bw
from bothworlds_app.bench import Line, timed

# Periods, actions and resources.
SIZES = {"unit requests": (2_000_000, 1, 1), "10 actions, 5 resources": (200_000, 10, 5)}


def _instance(periods: int, actions: int, resources: int) -> bw.Instance:
    rng = np.random.default_rng(0)
    shape = periods, actions, resources
    use = rng.random(shape) if actions > 1 else np.ones(shape)
    return bw.Instance.from_arrays(rng.random(shape[:2]), use, np.full(resources, periods / 4))


def _fastest(*runs: list[tuple[Any, bw.Instance]]) -> list[float]:
    """The time of each list of runs. In turns, so that a busy spell on the machine slows all."""

    def seconds(listed: list[tuple[Any, bw.Instance]]) -> float:
        return sum(timed(partial(bw.run, *one))[0] for one in listed)

    return [*np.min([[*map(seconds, runs)] for _ in range(6)], axis=0)]


def measure() -> Iterator[Line]:
    for title, (periods, actions, resources) in SIZES.items():
        large, small = (_instance(t, actions, resources) for t in (periods, periods // 10))
        follower, descent = bw.Greedy(0.75 / resources), bw.MirrorDescent(0)
        others: dict[str, Any] = {"MDA": descent, "Paced": bw.Paced(follower.prices)}
        cases: dict[str, tuple[Any, list[tuple[Any, bw.Instance]]]] = {
            f"Blend of PRD and {name}": (
                bw.Blend([follower, other], [1 / 2, 1 / 2]),
                [(follower, large), (other, large)],
            )
            for name, other in others.items()
        }
        for blocks in (20, 100):
            # Its tests take greedy on each prefix, and the largest rewards are greedy at 0.
            tests = [(follower, large.window(0, k * periods // blocks)) for k in range(1, blocks)]
            cases[f"Guarded MDA, δ = 1/{blocks}"] = (
                bw.Guarded(descent, follower.prices, delta=1 / blocks),
                [(descent, large), (bw.Greedy(0), large), *tests],
            )
        for name, (policy, simulated) in cases.items():
            whole, parts, tenth, plain = _fastest(
                [(policy, large)], simulated, [(policy, small)], [(descent, large)]
            )
            yield (
                f"{name}; {title}, T = {periods:,}",
                f"{whole / parts:.2f}× what it simulates, {whole / plain:.1f}× MDA, "
                f"{whole / tenth:.1f}× that of T / 10",
            )
