"""Round a mixture of policies to one action a period, and hold a policy to a pace."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bothworlds.arguments import Floats, Ints
from bothworlds.engine.descent import Descent
from bothworlds.engine.jit import compiled, inlined
from bothworlds.engine.loop import serve
from bothworlds.engine.menus import affordable
from bothworlds.engine.state import Now, Progress, Reached, State, Trace, signed
from bothworlds.mixing.known import Known
from bothworlds.request_tables import Requests

Engine = tuple[Requests, State, Trace]
_TIE = 1e-9  # of squared drifts, whose unit is the largest action


class Tracker(NamedTuple):
    """The last entry of `scale` and of `drift` is the reward's, and the others the resources'."""

    weights: Floats
    scale: Floats  # one over the most that an action can have
    drift: Floats


def new_tracker(run: Descent, known: Known, weights: ArrayLike) -> Tracker:
    limits = np.append(known.largest_use, known.top_reward)
    scale, run.kept["drift"] = np.zeros((2, len(limits)))
    np.divide(1, limits, out=scale, where=limits > 0)
    return Tracker(np.array(weights, float), scale, run.kept["drift"])


@compiled
def track(
    engine: Engine, tracker: Tracker, proposals: Ints, progress: Progress, stop: int
) -> Reached:
    """Take the proposal that leaves the least drift. `proposals` has a row for each policy."""
    requests, state, _ = engine
    arrival, reward = progress.arrival, progress.reward
    while arrival < len(requests.periods) and requests.periods[arrival] < stop:
        first = signed(requests.first_option[requests.kinds[arrival]])
        for k in range(len(tracker.weights)):
            if proposals[k, arrival] >= 0:
                _shift(requests, tracker, first + proposals[k, arrival], -tracker.weights[k])
        best, least = -1, 0.0
        for k in range(len(tracker.weights)):
            option = first + proposals[k, arrival]
            if option >= first and option != best:
                growth = _growth(requests, tracker, option)
                if growth < least - _TIE:
                    best, least = option, growth
        best = best if best >= 0 and affordable(requests, state, best) else -1
        if best >= 0:
            _shift(requests, tracker, best, 1.0)
        reward += take(engine, arrival, best)
        arrival += 1
    return stop, arrival, 0.0, reward, 0.0, 0.0


@inlined
def _shift(requests: Requests, tracker: Tracker, option: int, times: float) -> None:
    last = len(tracker.drift) - 1
    tracker.drift[last] += times * requests.rewards[option] * tracker.scale[last]
    for use in range(requests.first_use[option], requests.first_use[option + 1]):
        j = requests.resources[use]
        tracker.drift[j] += times * requests.amounts[use] * tracker.scale[j]


@inlined
def _growth(requests: Requests, tracker: Tracker, option: int) -> float:
    """|d + x|² − |d|²."""
    last = len(tracker.drift) - 1
    x = requests.rewards[option] * tracker.scale[last]
    growth: float = x * (2 * tracker.drift[last] + x)
    for use in range(requests.first_use[option], requests.first_use[option + 1]):
        j = requests.resources[use]
        x = requests.amounts[use] * tracker.scale[j]
        growth += x * (2 * tracker.drift[j] + x)
    return growth


@compiled
def cap(
    engine: Engine, pace: tuple[Floats, float], proposals: Ints, progress: Progress, stop: int
) -> Reached:
    """`pace` is a rate and a period. Take each proposal that leaves enough to last until then."""
    requests, state, _ = engine
    rate, until = pace
    arrival, reward = progress.arrival, progress.reward
    while arrival < len(requests.periods) and requests.periods[arrival] < stop:
        option = -1
        if proposals[arrival] >= 0:
            option = signed(requests.first_option[requests.kinds[arrival]]) + proposals[arrival]
            later, within = max(until - (requests.periods[arrival] + 1), 0.0), True
            for use in range(requests.first_use[option], requests.first_use[option + 1]):
                j = requests.resources[use]
                allowed = state.limit[j] - rate[j] * later
                within &= state.spent[j] + requests.amounts[use] <= allowed
            option = option if within else -1
        reward += take(engine, arrival, option)
        arrival += 1
    return stop, arrival, 0.0, reward, 0.0, 0.0


@inlined
def take(engine: Engine, arrival: int, option: int) -> float:
    """Serve it, or decline for −1, and return the reward."""
    requests, state, trace = engine
    state.chosen[0], now = option, Now(requests.periods[arrival], arrival, 0.0, False)
    return serve(requests, state, trace, now, int(option >= 0))
