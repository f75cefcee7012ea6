"""One call of `Live`, beside mirror descent in five lines of NumPy."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

import bothworlds as bw
from bothworlds_app.bench import Line, timed
from bothworlds_kit.arrays import Floats

REQUESTS, ACTIONS, RESOURCES = 20_000, 4, 3


class _FiveLines:
    """It checks nothing, takes no lock and keeps no reward."""

    def __init__(self, budget: Floats) -> None:
        self.prices, self.left, self.rate = 0 * budget, budget.copy(), budget / REQUESTS

    def choose(self, request: bw.Request) -> int | None:
        _, rewards, use = request
        margins = np.where((use <= self.left).all(axis=1), rewards - use @ self.prices, -1)
        used = use[best := margins.argmax()] * (sold := margins[best] > 0)
        self.left -= used
        self.prices = np.maximum(self.prices + REQUESTS**-0.5 * (used - self.rate), 0)
        return int(best) if sold else None


def _microseconds(choose: Callable[[bw.Request], object], request: bw.Request) -> float:
    start = time.perf_counter_ns()
    choose(request)
    return (time.perf_counter_ns() - start) / 1000


def measure() -> list[Line]:
    rng, budget = np.random.default_rng(0), np.full(RESOURCES, REQUESTS / 5)
    rewards = rng.random((2, REQUESTS, ACTIONS)) * np.linspace(0.5, 1, REQUESTS)[:, None]
    use = rng.random((2, REQUESTS, ACTIONS, RESOURCES))
    fitted = bw.Paced.fit(bw.Instance.from_arrays(rewards[0], use[0], budget))
    requests = [*map(bw.Request, range(1, REQUESTS + 1), rewards[1], use[1])]
    start = partial(bw.Live, budget=budget, horizon=REQUESTS)
    paced, main = start(fitted), start(bw.MainAlgorithm(fitted.prediction))
    lists = [bw.Request(t, r.tolist(), u.tolist()) for t, r, u in requests]
    players: dict[str, tuple[Callable[[bw.Request], object], list[bw.Request]]] = {
        "Five lines of NumPy": (_FiveLines(budget).choose, requests),
        "Fitted Paced": (paced.choose, requests),
        "Fitted Paced, given lists": (start(fitted).choose, lists),
        "MDA": (start(bw.MirrorDescent(0)).choose, requests),
        "The Main Algorithm": (main.choose, requests),
    }
    times: dict[str, list[float]] = {name: [] for name in players}
    for first in range(0, REQUESTS, 500):  # in turns, so that a busy spell slows all
        for name, (choose, given) in players.items():
            times[name] += [_microseconds(choose, one) for one in given[first : first + 500]]
    lines, plain = [], np.percentile(times["Five lines of NumPy"], (50, 99))
    for name, spent in times.items():
        (median, tail), ratios = (found := np.percentile(spent, (50, 99))), found / plain
        measured = f"median {median:.1f} µs, {ratios[0]:.2f}×; 99% {tail:.1f} µs, {ratios[1]:.2f}×"
        lines.append((name, measured))
    for name, live in (("Fitted Paced", paced), ("The Main Algorithm", main)):
        writing, text = timed(live.to_json, 3)
        reading = timed(partial(bw.Live.from_json, text), 3)[0]
        measured = (
            f"{len(text) / 1000:.0f} kB; {writing * 1e3:.0f} ms, and back {reading * 1e3:.0f} ms"
        )
        lines.append((f"{name}, as JSON at the end", measured))
    return lines
