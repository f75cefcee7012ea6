"""The obvious loop for assortments: nothing lazy, nothing pruned."""

import numpy as np


class Assortments:
    """Mirror descent on sampled purchases, a period at a time, with every product every time."""

    def __init__(self, prices, remaining, rate, step):
        self.prices = prices.copy()
        self.remaining = remaining.copy()
        self.rate = rate
        self.step = step
        self.earned = 0.0

    def period(self, offer):
        """Takes a customer's probabilities, the day's prices and the draws, or None if idle.
        Returns what was shown, and what was sold of each product."""
        shown = np.empty(0, np.int64)
        sold = np.zeros(len(self.rate))
        if offer is not None:
            chances, tags, draws = offer
            margins = chances * (tags - self.prices)
            margins[(self.remaining < 1) | (chances * tags == 0)] = -1
            best = np.argpartition(-margins, len(draws))[: len(draws)]
            best = best[np.argsort(-margins[best])]
            shown = best[margins[best] >= 0]
            bought = shown[draws[: len(shown)] < chances[shown]]
            sold[bought] = 1
            self.remaining[bought] -= 1
            self.earned += tags[bought].sum()
        self.prices = np.maximum(self.prices + self.step * (sold - self.rate), 0)
        return shown, sold


def offers(instance, chances, stop):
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
