"""How Paced moves its prices. Paced is ours, not the paper's, and its guarantees are empirical.

It aims at the remaining budget over the remaining time. Its step is large while little has been
seen and again when little is left, as re-solving the LP would have it. The step is a ratio of
rewards to consumption seen so far, so no choice of units changes a decision.
"""

import math

from bothworlds._loop.choosing import expected_reward
from bothworlds._loop.compiling import compiled
from bothworlds._loop.state import Requests, State

GAIN = 2.0
TRUST = 4.0  # the prediction counts for as much as this many uses of a resource

# Places in `state.moments`, and rows of `state.pacing`, which has a column for each resource.
HORIZON, LAST_PERIOD, OPTIONS, MEAN, SQUARES, REQUESTS, MARGINS = MOMENTS = range(7)
LEFT, AIMED, USES, AMOUNT, LARGEST = PACING = range(5)


@compiled
def _observe(requests: Requests, state: State, i: int) -> None:
    """Add this request to the spread of rewards, the mean best margin and the mean uses."""
    moments, pacing, kind, best = state.moments, state.pacing, requests.kinds[i], -math.inf
    for option in range(requests.first_option[kind], requests.first_option[kind + 1]):
        reward = requests.rewards[option]
        if len(requests.price_lists) > 0:
            reward = expected_reward(requests, requests.days[i], option)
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
            pacing[USES, j] += 1
            pacing[AMOUNT, j] += amount
            pacing[LARGEST, j] = max(pacing[LARGEST, j], amount)
        best = max(best, margin)
    if best > -math.inf:
        moments[REQUESTS] += 1
        moments[MARGINS] += abs(best)


@compiled
def pace(requests: Requests, state: State, i: int, t: int) -> None:
    """Before deciding request i, correct the prices for all that happened since the last one."""
    moments, pacing, sampled = state.moments, state.pacing, len(requests.draws) > 0
    if moments[REQUESTS] == 0:
        moments[LAST_PERIOD] = t  # the clock starts with the first request
    _observe(requests, state, i)
    if moments[REQUESTS] == 0:
        return
    at_stake = math.sqrt(moments[SQUARES] / moments[OPTIONS]) + moments[MARGINS] / moments[REQUESTS]
    elapsed = (t - moments[LAST_PERIOD]) / (moments[HORIZON] - moments[LAST_PERIOD])
    for j in range(len(state.anchor)):
        left, aim = max(state.limit[j] - state.spent[j], 0.0), pacing[LEFT, j] * elapsed
        pacing[AIMED, j] += aim
        if pacing[USES, j] > 0:
            typical = pacing[AMOUNT, j] / pacing[USES, j]
            unit, largest = (1.0, 1.0) if sampled else (typical, pacing[LARGEST, j])
            step = (
                GAIN
                * at_stake
                / typical
                * (1 / (pacing[AIMED, j] + TRUST * unit) + 1 / (left + unit))
            )
            state.anchor[j] = max(state.anchor[j] + step * (pacing[LEFT, j] - left - aim), 0.0)
            if left >= (moments[HORIZON] - t) * largest:
                state.anchor[j] = 0.0  # it can no longer run out
        pacing[LEFT, j] = left
    moments[LAST_PERIOD] = t
