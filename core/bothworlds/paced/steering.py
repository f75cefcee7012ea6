"""How Paced moves its prices. It sets them before each request, and the engine's step is 0.

Its step is large while little has been seen and again when little is left, as re-solving the LP
would have it. The step is a ratio of rewards to consumption, so units change no decision.
"""

import math
from typing import NamedTuple

import numpy as np

from bothworlds.arguments import Floats
from bothworlds.engine.assortments import expected_reward
from bothworlds.engine.jit import compiled, inlined
from bothworlds.engine.loop import advance
from bothworlds.engine.state import (
    SLACK,
    TIE,
    Mode,
    Progress,
    Reached,
    State,
    Trace,
    could_fit,
    index,
    signed,
)
from bothworlds.paced.plan import Plan
from bothworlds.request_tables import Requests

GAIN, BIDDING_GAIN = 2.0, 0.5  # the second is for budgets whose reward is their spend
TRUST = 4.0  # the prediction counts for as much as this many uses of a resource
CHANCE = 3.0  # demand may differ from what was foretold by so many standard deviations
LEAST_GAIN = 0.15  # as a share of the gain, where sales are rare and the prediction looks right
RETURN_GAIN = 0.6  # and the least share for a move back towards the prediction
OUTLIER = 10.0  # a sale counts for the typical use as at most so many mean ones
LEEWAY = 0.05  # the share of the time left by which the requests' clock may be off
FAILED = 0.25  # the doubt at which nothing is left of the plan
DOUBTFUL = 0.05  # and at which the last units' worth is dropped
EVEN = 0.02  # the even plan's least share, so that what a plan leaves over is still spent
_NUDGE = 1e-9  # the least share of a mean reward by which one use moves a margin
_MOMENTS = range(10)
LAST_TIME, OPTIONS, MEAN, SQUARES, REQUESTS, MARGINS = _MOMENTS[:6]  # of those with a reward
ARRIVALS, BUSY, PERIOD, EARLIER = _MOMENTS[6:]  # the last request's period had so many before it
SPAN, GAPS, LEAD = range(3)  # the time between requests in all, in so many gaps; the clock's lead


class Memory(NamedTuple):
    horizon: int
    format_1: bool  # see `Descent.format_1`: it has the mean use, the full gain and no leeway
    moments: Floats  # of the requests so far, at the places named above
    clock: Floats
    remaining: Floats  # this and the rest are per resource: at the last request
    limit: Floats
    aimed: Floats
    surprise: Floats  # the demand at the predicted prices, less what was aimed at
    uses: Floats
    amount: Floats
    sold: Floats  # with outliers damped
    sold_squares: Floats
    typical: Floats  # 0 while it is out of date
    largest: Floats
    yields: Floats  # the reward for one unit, while that has always been the same; then infinity
    best: Floats  # this and the rest have one more entry, for all resources: see `Plan.offered`
    offered: Floats
    squares: Floats
    doubt: Floats


def blank_memory(horizon: int, budget: Floats, format_1: bool = False) -> Memory:
    totals = *np.zeros((9, len(budget))), *np.zeros((4, len(budget) + 1))
    moments, clock = np.zeros(len(_MOMENTS)), np.zeros(3)
    return Memory(horizon, format_1, moments, clock, budget.copy(), budget.copy(), *totals)


@compiled
def advance_paced(
    requests: Requests,
    state: State,
    trace: Trace,
    mode: Mode,
    memory: Memory,
    plan: Plan,
    progress: Progress,
    stop: int,
) -> Reached:
    """Run the engine from each request to the next, correcting the prices before each."""
    catching_up = progress.time == stop
    while True:
        t, following = progress.time, progress.arrival
        due = requests.periods[following] if following < len(requests.periods) else stop
        if t == stop and not (catching_up and due < t):
            return progress[:]
        if due <= t and mode.steered:
            _prepare(requests, state, memory, plan, following)
        if due == t:
            following += 1
            due = requests.periods[following] if following < len(requests.periods) else stop
        end = min(max(due, t + 1), stop)
        progress = Progress(*advance(requests, state, trace, mode, progress, end))


@inlined
def _prepare(requests: Requests, state: State, memory: Memory, plan: Plan, arrival: int) -> None:
    """A period's requests are taken to be spread over it, as if it had the mean number."""
    moments, period = memory.moments, requests.periods[arrival]
    first = moments[ARRIVALS] == 0 or period > moments[PERIOD]
    if not first and moments[ARRIVALS] == moments[BUSY] and plan.crowd == 1:
        _take_back_zeros(state, memory, plan, period)
    moments[PERIOD], moments[EARLIER] = period, 0.0 if first else moments[EARLIER] + 1
    moments[ARRIVALS] += 1
    moments[BUSY] += first
    crowd = (moments[ARRIVALS] + plan.crowd) / (moments[BUSY] + 1)
    parts = max(crowd, moments[EARLIER] + 1)
    t = period + moments[EARLIER] / parts
    if moments[REQUESTS] == 0:
        moments[LAST_TIME] = t  # the clock starts with a request
    _observe(requests, state, memory, arrival)
    if moments[REQUESTS] > 0:
        _correct_prices(requests, state, memory, plan, t, crowd == 1)
        if plan.paths > 0:
            _consult_history(state, memory, plan, (t + 1 / parts) / memory.horizon)


@inlined
def _take_back_zeros(state: State, memory: Memory, plan: Plan, period: int) -> None:
    """What could not run out at one request a period now can."""
    for j in range(len(state.anchor)):
        if memory.remaining[j] >= (memory.horizon - period) * _with_history(
            plan, j, memory.largest[j]
        ):
            state.anchor[j] = state.start[j]


@inlined
def _with_history(plan: Plan, j: int, largest: float) -> float:
    return float(max(largest, plan.largest[j])) if len(plan.largest) else largest


@inlined
def _correct_prices(
    requests: Requests, state: State, memory: Memory, plan: Plan, t: float, singly: bool
) -> None:
    """Allow for all that has happened since the last request."""
    moments = memory.moments
    at_stake = math.sqrt(moments[SQUARES] / moments[OPTIONS]) + moments[MARGINS] / moments[REQUESTS]
    then, now = _tick(memory, t)
    elapsed = (now - then) / (1 - then)
    competing = len(requests.price_lists) == 0 and moments[OPTIONS] > moments[REQUESTS]
    for j in range(index(len(state.anchor))):
        remaining = max(state.limit[j] - state.spent[j], 0.0)
        # A change of the budget says nothing about demand.
        memory.remaining[j] = max(memory.remaining[j] + (state.limit[j] - memory.limit[j]), 0.0)
        memory.limit[j] = state.limit[j]
        share = elapsed if plan.even[j] else _planned(state, memory, plan, j, t, (then, now))
        aim = memory.remaining[j] * share
        memory.aimed[j] += aim
        memory.surprise[j] -= aim
        if memory.uses[j] > 0:
            used = memory.remaining[j] - remaining
            sale = 0.0 if len(requests.draws) or memory.format_1 else used
            if sale > 0.0 or memory.typical[j] == 0.0:
                _note_sale(memory, j, sale)
            # One huge sale must not throw the price.
            typical = max(memory.typical[j], sale * (1 / 3))
            unit, largest = (1.0, 1.0) if len(requests.draws) else (typical, memory.largest[j])
            # Where reward is spend, no later request pays better, so none should be declined.
            proportional = memory.yields[j] < math.inf and largest > typical * (1 + 1e-6)
            bidding = competing and proportional and plan.even[j]
            urgency = 1 / (memory.aimed[j] + TRUST * unit) + 1 / (remaining + unit)
            returning = (used - aim) * (state.start[j] - state.anchor[j]) > 0
            gain = BIDDING_GAIN if bidding else _gain(memory, j, typical, unit, returning)
            step = gain * at_stake / typical * urgency
            # While every reward ties with the price nothing is at stake, but the tie must break.
            step = max(step, _NUDGE * moments[MEAN] / (typical * unit))
            price = max(state.anchor[j] + step * (used - aim), 0.0)
            state.anchor[j] = min(price, memory.yields[j]) if bidding else price
            if singly and remaining >= (memory.horizon - t) * _with_history(plan, j, largest):
                state.anchor[j] = 0.0  # it can no longer run out
        memory.remaining[j] = remaining
    moments[LAST_TIME] = t


@inlined
def _tick(memory: Memory, t: float) -> tuple[float, float]:
    """The last request's time and this one's, as shares of the horizon, on a clock that gives each
    request the mean gap. So a night or a weekend does not look like a fall in demand."""
    clock, last = memory.clock, memory.moments[LAST_TIME]
    clock[SPAN] += t - last
    clock[GAPS] += t > last
    then, leeway = last + clock[LEAD], LEEWAY * (memory.horizon - t) * (not memory.format_1)
    now = min(max(then + clock[SPAN] / max(clock[GAPS], 1), t - leeway), t + leeway)
    clock[LEAD] = now - t
    return then / memory.horizon, now / memory.horizon


@inlined
def _note_sale(memory: Memory, j: int, sale: float) -> None:
    """The typical use is the mean one, or if that is larger the sales' mean weighted by size."""
    mean = memory.amount[j] / memory.uses[j]
    damped = min(sale, OUTLIER * max(memory.amount[j] - sale, 0.0) / max(memory.uses[j] - 1, 1.0))
    memory.sold[j] += damped
    memory.sold_squares[j] += damped**2
    memory.typical[j] = max(mean, memory.sold_squares[j] / (memory.sold[j] + mean))


@inlined
def _gain(memory: Memory, j: int, typical: float, unit: float, returning: bool) -> float:
    """Where few requests can be served, one sale more or less is chance. So the gain is low there
    until the demand at the predicted prices is unlike the aim."""
    served = (memory.aimed[j] + typical) / (typical * (memory.uses[j] + 1))
    least = 1.0 if memory.format_1 else min(LEAST_GAIN + 2 * served, 1.0)
    surprise = memory.surprise[j] ** 2
    evidence = surprise / (surprise + CHANCE**2 * unit * (memory.aimed[j] + unit))
    return float(GAIN * max(least + (1 - least) * evidence, RETURN_GAIN * returning))


@inlined
def _planned(
    state: State, memory: Memory, plan: Plan, j: int, t: float, clock: tuple[float, float]
) -> float:
    """The share of the remaining plan that has passed since the last request."""
    # The plan is for the first budget, which is 1 / measure. A top-up is spent evenly.
    topped = 1 - SLACK**2 / max(state.limit[j] * state.measure[j], SLACK**2)
    even = min(EVEN + topped + max(memory.doubt[j], memory.doubt[-1]) / FAILED, 1.0)
    then, now = memory.moments[LAST_TIME] / memory.horizon, t / memory.horizon
    before = even * clock[0] + (1 - even) * _at(plan.spent, then, j)
    after = even * clock[1] + (1 - even) * _at(plan.spent, now, j)
    return float((after - before) / (1 - before))


@inlined
def _consult_history(state: State, memory: Memory, plan: Plan, time: float) -> None:
    """Doubt the history if the offers so far are unlike its own. If not, price the last units."""
    for j in range(len(memory.best)):
        memory.offered[j] += memory.best[j]
        memory.squares[j] += memory.best[j] ** 2
        memory.best[j] = 0.0
        expected = _at(plan.offered, time, j)
        variance = (memory.squares[j] + _at(plan.squares, time, j)) / 2 * (1 + 1 / plan.paths)
        excess = abs(memory.offered[j] - expected) - CHANCE * math.sqrt(variance)
        if excess > 0:
            # The last term keeps a short odd start from condemning the whole history.
            scale = memory.offered[j] + expected + plan.offered[-1, j] / 20
            memory.doubt[j] = max(memory.doubt[j], excess / scale)
    for j in range(len(state.anchor)):
        if (
            memory.remaining[j] < plan.reach[j]
            and max(memory.doubt[j], memory.doubt[-1]) <= DOUBTFUL
        ):
            level = max(memory.remaining[j] / plan.unit[j] - 1, 0.0)
            low = int(level)
            high = min(low + 1, plan.worth.shape[2] - 1)
            scarcer, ampler = _at(plan.worth[:, j], time, low), _at(plan.worth[:, j], time, high)
            state.anchor[j] = max(scarcer + (level - low) * (ampler - scarcer), 0.0)


@inlined
def _at(table: Floats, time: float, column: int) -> float:
    """Interpolate between rows that are equally spaced over times from 0 to 1."""
    place = time * (len(table) - 1)
    row = min(int(place), len(table) - 2)
    return float(table[row, column] + (place - row) * (table[row + 1, column] - table[row, column]))


@inlined
def _observe(requests: Requests, state: State, memory: Memory, arrival: int) -> None:
    """Add this request to the moments of rewards, best margins and uses, and to the demand."""
    moments, kind = memory.moments, requests.kinds[arrival]
    best, foretold, foretold_margin = -math.inf, -1, 0.0
    for option in range(requests.first_option[kind], requests.first_option[kind + 1]):
        reward = requests.rewards[option]
        if len(requests.price_lists) > 0:
            reward = expected_reward(requests, requests.days[arrival], option)
        elif not could_fit(requests, state, option):
            continue
        if reward == 0.0:
            continue
        moments[OPTIONS] += 1
        surprise = reward - moments[MEAN]  # Welford's update
        moments[MEAN] += surprise / moments[OPTIONS]
        moments[SQUARES] += surprise * (reward - moments[MEAN])
        margin = predicted = reward
        first, last = requests.first_use[option], requests.first_use[option + 1]
        for use in range(first, last):
            j, amount = requests.resources[use], requests.amounts[use]
            margin -= amount * state.anchor[j]
            predicted -= amount * state.start[j]
            if memory.uses[j] == 0:
                memory.yields[j] = reward / amount
            if last - first > 1 or abs(memory.yields[j] * amount - reward) > 1e-9 * reward:
                memory.yields[j] = math.inf
            memory.uses[j] += 1
            memory.amount[j] += amount
            memory.typical[j] = 0.0
            memory.largest[j] = max(memory.largest[j], amount)
            memory.best[j] = max(memory.best[j], reward)
            memory.best[-1] = max(memory.best[-1], reward)
        best = max(best, margin)
        if predicted >= foretold_margin - TIE * reward:
            foretold, foretold_margin = signed(option), predicted
    if foretold >= 0:
        for use in range(requests.first_use[foretold], requests.first_use[foretold + 1]):
            memory.surprise[requests.resources[use]] += requests.amounts[use]
    if best > -math.inf:
        moments[REQUESTS] += 1
        moments[MARGINS] += abs(best)
