"""Topaloglu's hub-and-spoke airline networks, a benchmark from revenue management."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

import bothworlds as bw
from bothworlds._arrays import Floats

# For comparison only: the published revenue of LP bid prices, and of the best published policy.
PUBLISHED = {"rm_200_4_1.0_4.0.txt": (19367, 20018), "rm_200_4_1.6_8.0.txt": (23573, 28381)}
_HUB, _MAX_BYTES = "0", 10**7


@dataclass(frozen=True, eq=False)
class Network:
    fares: Floats  # (itineraries, 1)
    legs: Floats  # (itineraries, 1, flights)
    seats: Floats
    chances: Floats  # (periods, itineraries)

    def deterministic_lp(self) -> bw.Relaxation:
        demand = self.chances.sum(axis=0)[:, None]
        return bw.relaxation(
            bw.Instance.from_arrays(self.fares * demand, self.legs * demand[:, None], self.seats)
        )

    def sample(self, rng: np.random.Generator) -> bw.Instance:
        drawn = (rng.random((len(self.chances), 1)) >= self.chances.cumsum(axis=1)).sum(axis=1)
        arrivals = np.where(drawn < len(self.fares), drawn, -1)
        return bw.Instance.from_arrays(self.fares, self.legs, self.seats, arrivals=arrivals)


def read_network(path: Path) -> Network:
    """The benchmark's own format: periods, then flights, itineraries and probabilities."""
    if path.stat().st_size > _MAX_BYTES:
        raise ValueError(f"{path}: is larger than the limit of {_MAX_BYTES:,} bytes")
    text = path.read_text("utf-8-sig", "replace")
    lines = (
        (n, line.split())
        for n, line in enumerate(text.splitlines(), 1)
        if line.strip() and line.lstrip()[0] != "#"
    )
    number = 0

    def take(count: int) -> list[list[str]]:
        nonlocal number
        rows = []
        for _ in range(count):
            number, words = next(lines)
            rows.append(words)
        return rows

    try:
        periods = int(take(1)[0][0])
        flights = {(start, end): float(seats) for start, end, seats in take(int(take(1)[0][0]))}
        trips = take(int(take(1)[0][0]))
        routes = [[(a, b)] if _HUB in (a, b) else [(a, _HUB), (_HUB, b)] for a, b, _, _ in trips]
        legs = np.array([[[flight in route for flight in flights]] for route in routes], float)
        chances = np.array([words[6::6] for words in take(periods)], float).reshape(
            periods, len(trips)
        )
        return Network(
            np.array([[trip[3]] for trip in trips], float),
            legs,
            np.array([*flights.values()]),
            chances,
        )
    except (ValueError, StopIteration) as error:
        raise ValueError(
            f"{path}: not an airline network, at or before line {number}: "
            f"{error or 'it ends early'}"
        ) from None
