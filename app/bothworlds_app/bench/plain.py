"""The obvious loops: nothing lazy, nothing pruned. Benchmarks and tests compare with them."""

from collections.abc import Iterator

import numpy as np

import bothworlds as bw
from bothworlds_kit.arrays import Floats, Ints


def menus(rewards: Floats, use: Floats, budget: Floats, step: float) -> float:
    """Mirror descent in NumPy, a period at a time."""
    prices = np.zeros(len(budget))
    left = budget.copy()
    rate = budget / len(rewards)
    earned = 0.0
    for offers, needs in zip(rewards, use, strict=True):
        margins = np.where((needs <= left).all(axis=1), offers - needs @ prices, -1)
        best = margins.argmax()
        used = needs[best] * (margins[best] > 0)
        earned += offers[best] * (margins[best] > 0)
        left -= used
        prices = np.maximum(prices + step * (used - rate), 0)
    return earned


def ten_by_five(rewards: Floats, use: Floats, budget: Floats, step: float) -> float:
    """The same for exactly 10 actions and 5 resources, to be compiled for that case alone."""
    prices = np.zeros(5)
    left = budget.copy()
    rate = budget / len(rewards)
    earned = 0.0
    for t in range(len(rewards)):
        best, best_margin = -1, 0.0
        for k in range(10):
            margin, affordable = rewards[t, k], True
            for j in range(5):
                margin -= prices[j] * use[t, k, j]
                affordable &= use[t, k, j] <= left[j]
            if affordable and margin > best_margin:
                best, best_margin = k, margin
        earned += rewards[t, best] if best >= 0 else 0.0
        for j in range(5):
            used = use[t, best, j] if best >= 0 else 0.0
            left[j] -= used
            prices[j] = max(prices[j] + step * (used - rate[j]), 0.0)
    return earned


class Assortments:
    """Mirror descent on sampled purchases, a period at a time, with every product every time."""

    def __init__(self, prices: Floats, stock: Floats, rate: Floats, step: float) -> None:
        self.prices = prices.copy()
        self.stock = stock.copy()
        self.rate = rate
        self.step = step
        self.earned = 0.0

    def period(self, offer: tuple[Floats, Floats, Floats] | None) -> tuple[Ints, Floats]:
        """Takes a customer's probabilities, the day's prices and the draws, or None if idle.
        Returns what was shown, and what was sold of each product."""
        shown = np.empty(0, np.int64)
        sold = np.zeros(len(self.rate))
        if offer is not None:
            chances, tags, draws = offer
            margins = chances * (tags - self.prices)
            margins[(self.stock < 1) | (chances * tags == 0)] = -1
            best = np.argpartition(-margins, len(draws))[: len(draws)]
            best = best[np.argsort(-margins[best])]
            shown = best[margins[best] >= 0]
            bought = shown[draws[: len(shown)] < chances[shown]]
            sold[bought] = 1
            self.stock[bought] -= 1
            self.earned += tags[bought].sum()
        self.prices = np.maximum(self.prices + self.step * (sold - self.rate), 0)
        return shown, sold


def offers(
    instance: bw.Instance, chances: Floats, stop: int
) -> Iterator[tuple[Floats, Floats, Floats] | None]:
    """An instance's first periods, in the form that `Assortments.period` takes."""
    requests = instance._requests
    arrivals = {int(t): i for i, t in enumerate(requests.periods[requests.periods < stop])}
    for i in map(arrivals.get, range(stop)):
        if i is None:
            yield None
        else:
            yield (
                chances[requests.kinds[i]],
                requests.price_lists[requests.days[i]],
                requests.draws[i],
            )


def scan(chances: np.ndarray, margins: np.ndarray, kinds: Ints, hurdle: np.float32) -> int:
    """The least that looking at every candidate takes: a product and a comparison for each."""
    found = 0
    for kind in kinds:
        row, above = chances[kind], np.int32(0)
        for product in range(len(row)):
            above += np.int32(row[product] * margins[product] > hurdle)
        found += int(above)
    return found
