"""An upper bound on OPT that keeps up with a run, so that a switch test need not start afresh."""

from dataclasses import replace

import numpy as np

from bothworlds.engine.descent import Descent
from bothworlds.hindsight.lp import guess_prices
from bothworlds.hindsight.packing import Packing
from bothworlds.instance import Instance

_SAMPLE = 1000  # requests from which the prices are guessed
_ROUNDING = 1e-9  # far more than the engine's ties and sums can be off by


class Ceiling:
    """The dual function at fixed prices, on ever longer beginnings of one instance.

    It is what greedy earns with no limit on its spending, plus the worth of the budget left.
    """

    def __init__(self) -> None:
        self._greedy: Descent | None = None

    def at_most(self, past: Instance, level: float) -> bool:
        """True only if OPT <= level. It looks for new prices when the old ones fail to show it."""
        requests = past._requests
        if len(requests.periods) <= 10 * _SAMPLE:
            return False  # the exact test is quick
        expected = replace(past, _requests=requests._replace(draws=np.empty((0, 0))))
        if self._greedy and _dual(self._greedy, expected) <= level:
            return True
        packing = Packing.of(past)
        prices = guess_prices(packing, thinning=max(len(packing.room) // _SAMPLE, 1))
        self._greedy = Descent(expected, overdraw=True)
        self._greedy.restart(prices, step=0.0)
        return _dual(self._greedy, expected) <= level


def _dual(greedy: Descent, past: Instance) -> float:
    greedy.instance = past
    greedy.advance(past.horizon)
    earned = greedy.progress.reward * (1 + _ROUNDING)
    return earned + float(greedy.state.start @ (past.budget * (1 + _ROUNDING) - greedy.state.spent))
