"""Paced: our own policy, not the paper's. Its guarantees are empirical.

It aims at the remaining budget over the remaining time. Its step is large while little has been
seen and again when little is left, as re-solving the LP would have it. The step is a ratio of
rewards to consumption seen so far, so no choice of units changes a decision.

It sets the prices itself before each request, and lets the engine decide at them with a step of 0.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bothworlds.arguments import Floats, price_vector
from bothworlds.engine.choosing import expected_reward
from bothworlds.engine.compiling import compiled
from bothworlds.engine.descent import Descent, Steering
from bothworlds.engine.loop import advance
from bothworlds.engine.state import Mode, Progress, State, Trace
from bothworlds.request_tables import Requests

GAIN = 2.0
TRUST = 4.0  # the prediction counts for as much as this many uses of a resource
LAST_PERIOD, OPTIONS, MEAN, SQUARES, REQUESTS, MARGINS = _MOMENTS = range(6)


class Memory(NamedTuple):
    horizon: int
    moments: Floats  # of the requests so far, at the places named above
    left: Floats  # this and the rest are per resource: the budget left at the last request
    aimed: Floats
    uses: Floats
    amount: Floats
    largest: Floats


@dataclass(frozen=True, eq=False)
class Paced:
    """Ours, not the paper's: start at the prediction and aim at remaining budget / remaining time.

    It has nothing to tune. Its guarantees are empirical, and the paper's lower bounds apply to it.
    """

    prediction: ArrayLike

    def _steer(self, run: Descent, stop: int) -> Steering:
        if run.overdraw:
            raise ValueError("Paced aims at what is left, so it cannot overdraw")
        resources = run.instance.resources
        run.restart(price_vector("prediction", self.prediction, resources), step=0.0)
        totals = np.zeros((4, resources))
        memory = Memory(stop, np.zeros(len(_MOMENTS)), run.state.limit.copy(), *totals)
        while run.time < stop:
            yield from run.wait()
            engine = run.instance._requests, run.state, run.trace, run.mode
            run.progress = _advance(engine, memory, run.progress, min(stop, run.arrived))


@compiled
def _advance(
    engine: tuple[Requests, State, Trace, Mode], memory: Memory, progress: Progress, stop: int
) -> Progress:
    """Run the engine from each request to the next, correcting the prices before each."""
    requests, state, trace, mode = engine
    while progress.time < stop:
        following = progress.arrival
        if following < len(requests.periods) and requests.periods[following] == progress.time:
            _correct_prices(requests, state, memory, following)
            following += 1
        due = requests.periods[following] if following < len(requests.periods) else stop
        progress = advance(requests, state, trace, mode, progress, min(due, stop))
    return progress


@compiled
def _correct_prices(requests: Requests, state: State, memory: Memory, arrival: int) -> None:
    """Allow for all that has happened since the last request."""
    moments, t = memory.moments, requests.periods[arrival]
    if moments[REQUESTS] == 0:
        moments[LAST_PERIOD] = t  # the clock starts with the first request
    _observe(requests, state, memory, arrival)
    if moments[REQUESTS] == 0:
        return
    at_stake = math.sqrt(moments[SQUARES] / moments[OPTIONS]) + moments[MARGINS] / moments[REQUESTS]
    elapsed = (t - moments[LAST_PERIOD]) / (memory.horizon - moments[LAST_PERIOD])
    for j in range(len(state.anchor)):
        left = max(state.limit[j] - state.spent[j], 0.0)
        aim = memory.left[j] * elapsed
        memory.aimed[j] += aim
        if memory.uses[j] > 0:
            typical = memory.amount[j] / memory.uses[j]
            unit, largest = (1.0, 1.0) if len(requests.draws) else (typical, memory.largest[j])
            urgency = 1 / (memory.aimed[j] + TRUST * unit) + 1 / (left + unit)
            step = GAIN * at_stake / typical * urgency
            state.anchor[j] = max(state.anchor[j] + step * (memory.left[j] - left - aim), 0.0)
            if left >= (memory.horizon - t) * largest:
                state.anchor[j] = 0.0  # it can no longer run out
        memory.left[j] = left
    moments[LAST_PERIOD] = t


@compiled
def _observe(requests: Requests, state: State, memory: Memory, arrival: int) -> None:
    """Add this request to the spread of rewards, the mean best margin and the mean uses."""
    moments, kind = memory.moments, requests.kinds[arrival]
    best = -math.inf
    for option in range(requests.first_option[kind], requests.first_option[kind + 1]):
        reward = requests.rewards[option]
        if len(requests.price_lists) > 0:
            reward = expected_reward(requests, requests.days[arrival], option)
        if reward == 0.0:
            continue
        moments[OPTIONS] += 1
        surprise = reward - moments[MEAN]  # Welford's update
        moments[MEAN] += surprise / moments[OPTIONS]
        moments[SQUARES] += surprise * (reward - moments[MEAN])
        margin = reward
        for use in range(requests.first_use[option], requests.first_use[option + 1]):
            j, amount = requests.resources[use], requests.amounts[use]
            margin -= amount * state.anchor[j]
            memory.uses[j] += 1
            memory.amount[j] += amount
            memory.largest[j] = max(memory.largest[j], amount)
        best = max(best, margin)
    if best > -math.inf:
        moments[REQUESTS] += 1
        moments[MARGINS] += abs(best)
