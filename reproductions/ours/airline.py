"""Topaloglu's hub-and-spoke airline networks, a benchmark from revenue management."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np

import bothworlds as bw
from bothworlds.arguments import Floats
from bothworlds.backtest.formats import encoding_of
from bothworlds.files import read_whole
from bothworlds.support import intervals
from bothworlds.support.results import Product, digest, fingerprint, variant
from bothworlds.support.tables import Table
from bothworlds.support.tasks import Settings, generator
from reproductions.ours.paced import OURS

# For comparison only: the published revenue of LP bid prices, and of the best published policy.
PUBLISHED = {"rm_200_4_1.0_4.0.txt": (19367, 20018), "rm_200_4_1.6_8.0.txt": (23573, 28381)}
_HUB, _MAX_BYTES = "0", 10**7

Label = tuple[str, ...]  # from, to and, for an itinerary, the class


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
    try:
        content = read_whole(path, _MAX_BYTES)
        lines = _Lines(content.decode(encoding_of(content)))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    try:
        return _parse(lines)
    except ValueError as error:
        raise ValueError(f"{path}: line {lines.number}: {error}") from None


class _Lines:
    """The words of each line that has any, and the number of the one last taken."""

    def __init__(self, text: str) -> None:
        lines = re.split(r"\r\n?|\n", text)
        words = (re.findall(r"[][]|[^][\s\ufeff\x1a]+", line.partition("#")[0]) for line in lines)
        self.left = deque((number, line) for number, line in enumerate(words, 1) if line)
        self.number, self.unfinished = 1, len(lines)

    def take(self, what: str, width: int) -> list[str]:
        if not self.left:
            raise ValueError(f"the file ends before {what}; is it cut short?")
        self.number, words = self.left.popleft()
        if len(words) != width:
            hint = "; is the file cut short?" if len(words) < width and not self.left else ""
            raise ValueError(f"{what} should have {width} field(s), not {len(words)}{hint}")
        return words

    def count(self, what: str) -> int:
        (word,) = self.take(f"the number of {what}", 1)
        if not word.isdecimal() or int(word) == 0:
            raise ValueError(f"{word[:40]!r} is not a number of {what}")
        return int(word)

    def amounts(self, things: str, one: str, labels: int) -> Iterator[tuple[Label, float]]:
        """A count, then so many lines of labels and an amount."""
        seen = set()
        for _ in range(self.count(things)):
            *label, amount = self.take(one, labels + 1)
            if tuple(label) in seen:
                raise ValueError(f"{one} is listed twice: {' '.join(label)}")
            seen.add(tuple(label))
            yield tuple(label), _amount(amount)


def _amount(word: str) -> float:
    if not re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", word) or float(word) > 1e30:
        raise ValueError(f"{word[:40]!r} is not a number from 0 to 1e30")
    return float(word)


def _parse(lines: _Lines) -> Network:
    periods = lines.count("periods")
    seats = dict(lines.amounts("flights", "a flight", 2))
    fares, legs = {}, []
    for trip, fare in lines.amounts("itineraries", "an itinerary", 3):
        start, end, _ = trip
        route = [(start, end)] if _HUB in (start, end) else [(start, _HUB), (_HUB, end)]
        for flight in route:
            if flight not in seats:
                raise ValueError(
                    f"this trip needs the flight {' '.join(flight)}, which is not listed"
                )
        fares[trip] = fare
        legs.append([[flight in route for flight in seats]])
    first = int(bool(lines.left) and lines.left[0][1][0] == "1")
    chances = np.array([_chances(lines, first + t, list(fares)) for t in range(periods)])
    if lines.left:
        lines.number = lines.left[0][0]
        raise ValueError(f"there is more than the {periods} periods announced")
    # A cut inside the last number shows only in the total.
    totals = chances.sum(axis=1)
    steady = periods > 2 and np.ptp(totals[:-1]) < 1e-12
    if lines.number == lines.unfinished and steady and abs(totals[-1] - totals[0]) > 1e-9:
        raise ValueError("the last probability does not fit the others; is the file cut short?")
    return Network(
        np.array([*fares.values()])[:, None],
        np.array(legs, float),
        np.array([*seats.values()]),
        chances,
    )


def _chances(lines: _Lines, period: int, trips: list[Label]) -> list[float]:
    """One period's line: `[ from to class ] probability` for each itinerary, in any order."""
    number, *words = lines.take(f"period {period}", 1 + 6 * len(trips))
    if number != str(period):
        raise ValueError(f"period {period} should come next, not {number[:40]!r}")
    given = {tuple(words[i : i + 5]): words[i + 5] for i in range(0, len(words), 6)}
    for trip in trips:
        if ("[", *trip, "]") not in given:
            raise ValueError(f"there is no probability for the itinerary [ {' '.join(trip)} ]")
    chances = [_amount(given["[", *trip, "]"]) for trip in trips]
    if sum(chances) > 1 + 1e-6:
        raise ValueError(f"the probabilities add up to {sum(chances):g}, which is more than 1")
    return chances


def _mean_revenues(
    network: Network, past: Network, paths: int, seed: int, replicate: int
) -> Floats:
    """Of Paced and of the shield around it: one history, and 100 paths after it. With no history,
    the deterministic LP's prices."""
    earlier, later = (generator(seed, "airline", key, replicate) for key in ("earlier", "later"))
    paced = bw.Paced(network.deterministic_lp().prices)
    if paths:
        paced = bw.Paced.fit([past.sample(earlier) for _ in range(paths)])
    both = paced, bw.Shielded(paced, paced.prediction)
    drawn = (network.sample(later) for _ in range(100))
    return np.asarray(
        np.mean([[bw.run(one, path).reward for one in both] for path in drawn], axis=0)
    )


def on_airlines(settings: Settings, folder: Path) -> Product:
    rows = []
    for name, (bid_prices, best) in PUBLISHED.items():
        network = read_network(folder / name)
        histories = {
            "20 earlier paths": (network, 20),
            "1 earlier path": (network, 1),
            "20 reversed in time": (replace(network, chances=network.chances[::-1]), 20),
            "20 with half the demand": (replace(network, chances=network.chances / 2), 20),
            "the deterministic LP's prices": (network, 0),
        }
        for label, (past, paths) in histories.items():
            tasks = product([network], [past], [paths], [settings.seed], range(40))
            alone, shielded = np.transpose(settings.map("airline", _mean_revenues, tasks))
            revenue = intervals.mean(alone)
            rows.append(
                {
                    "network": name,
                    "Paced starts from": label,
                    "revenue": intervals.text(revenue, 0),
                    "of the best published": f"{revenue[0] / best:.1%} of {best}",
                    "of LP bid prices": f"{revenue[0] / bid_prices:.1%} of {bid_prices}",
                    "the shield adds": intervals.text(intervals.mean(shielded - alone), 0),
                }
            )
    note = (
        "Mean revenue over 40 histories and 100 further paths for each, with 95% intervals over "
        f"the histories. The published policies know the probabilities. {OURS}"
    )
    title = "Paced (ours) on Topaloglu's airline networks"
    table = Table(title, [*rows[0]], [[*row.values()] for row in rows], note)
    marks = [fingerprint(folder / name) for name in PUBLISHED]
    suffix, flags = variant(settings)
    return Product(
        f"paced-airline-{digest(marks)}{suffix}",
        f"bothworlds reproduce paced --airline {folder.name}{flags}",
        f"airline networks, sha256 {' and '.join(marks)}",
        [table],
        rows,
    )
