"""Paced: our own policy, not the paper's."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bothworlds._arrays import price_vector
from bothworlds._descent import Descent, Steering
from bothworlds._loop import pacing


@dataclass(frozen=True, eq=False)
class Paced:
    """Ours, not the paper's: start at the prediction and aim at remaining budget / remaining time.

    It has nothing to tune. Its guarantees are empirical, and the paper's lower bounds apply to it.
    """

    prediction: ArrayLike

    def _steer(self, run: Descent, stop: int) -> Steering:
        resources = run.instance.resources
        run.restart(price_vector("prediction", self.prediction, resources), step=0.0)
        moments, memory = np.zeros(len(pacing.MOMENTS)), np.zeros((len(pacing.PACING), resources))
        moments[pacing.HORIZON], memory[pacing.LEFT] = stop, run.state.limit
        run.state = run.state._replace(moments=moments, pacing=memory)
        yield from run.until(stop)
