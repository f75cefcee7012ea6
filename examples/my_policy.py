import numpy as np


class MyPolicy:
    """Mirror descent that aims at the remaining budget per remaining period."""

    def __init__(self, prediction, budget, horizon):
        self.prices, self.horizon = prediction, horizon

    def choose(self, request, remaining):
        margins = request.rewards - request.consumption @ self.prices
        margins[(request.consumption > remaining).any(axis=1)] = -1
        best = margins.argmax() if margins.max() >= 0 else None
        used = 0 if best is None else request.consumption[best]
        aim = remaining / (self.horizon - request.period + 1)
        self.prices = np.maximum(self.prices + (used - aim) / self.horizon**0.5, 0)
        return best
