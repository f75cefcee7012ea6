"""The one loop: take the best affordable action at today's prices, then move the prices."""

import math

import numpy as np

from bothworlds._loop.choosing import choose_action, choose_assortment, survey
from bothworlds._loop.compiling import compiled
from bothworlds._loop.pacing import pace
from bothworlds._loop.state import Requests, State, Trace, moved, price_of, settle, signed


@compiled
def _serve(requests: Requests, state: State, trace: Trace, i: int, t: int, count: int) -> float:
    """Carry out the chosen options: fill in `state.used`, spend it, and return the reward."""
    earned = 0.0
    for slot in range(count):
        option = state.chosen[slot]
        if len(requests.price_lists) == 0:
            label = option - requests.first_option[requests.kinds[i]]
            earned += requests.rewards[option]
            for use in range(requests.first_use[option], requests.first_use[option + 1]):
                _spend(state, requests.resources[use], requests.amounts[use], t)
        else:
            label, sold = signed(requests.resources[option]), requests.amounts[option]
            if len(requests.draws) > 0:
                sold = 1.0 if requests.draws[i, slot] < sold else 0.0
            if sold > 0.0:
                earned += sold * requests.price_lists[requests.days[i], label]
                _spend(state, label, sold, t)
        if len(trace.actions) > 0:
            trace.actions[i, slot] = label
    return earned


@compiled
def _spend(state: State, j: int, amount: float, t: int) -> None:
    addend = amount - state.rounding[j]  # Kahan's sum: a million 0.1s must not drift
    total = state.spent[j] + addend
    state.rounding[j] = (total - state.spent[j]) - addend
    state.spent[j], state.used[j], state.last_used[j] = total, amount, t


@compiled
def _gradient_norm(requests: Requests, state: State, count: int) -> float:
    """The largest entry of |rho - g|, without visiting every resource."""
    norm = 0.0
    for j in state.by_rate:
        if state.used[j] == 0.0:
            norm = state.rate[j]
            break
    for slot in range(count):
        option = state.chosen[slot]
        for use in range(requests.first_use[option], requests.first_use[option + 1]):
            j = requests.resources[use]
            norm = max(norm, abs(state.rate[j] - state.used[j]))
    return norm


@compiled
def _move_prices(
    requests: Requests, state: State, count: int, t: int, step: float, entropy: bool
) -> None:
    for slot in range(count):
        option = state.chosen[slot]
        for use in range(requests.first_use[option], requests.first_use[option + 1]):
            j = requests.resources[use]
            if state.used[j] > 0.0:
                push = step * state.weight[j] * (state.used[j] - state.rate[j])
                state.anchor[j] = moved(price_of(state, j, t, step, entropy), push, entropy)
                state.since[j], state.used[j] = t + 1, 0.0


@compiled
def advance(
    requests: Requests,
    state: State,
    trace: Trace,
    t: int,
    stop: int,
    origin: int,
    watch: int,
    entropy: bool,
    self_tuning: bool,
    step: float,
    reward: float,
    theta: float,
    phi: float,
) -> tuple[float, float, float, float]:
    """Run periods t to stop - 1, and return the last four arguments as they then stand.

    Every `watch`-th period after `origin` (none, for 0) updates theta and goes into the trace.
    With `self_tuning` the step is theta / sqrt(Phi) in every period.
    """
    i = int(np.searchsorted(requests.periods, t))
    row = (t - origin) // watch if watch else 0
    watched = origin + (row + 1) * watch - 1 if watch else stop
    idle_square = state.rate[state.by_rate[0]] ** 2
    day = surveyed = -1
    while True:
        arrival = requests.periods[i] if i < len(requests.periods) else stop
        event = min(arrival, watched, stop)
        phi += (event - t) * idle_square
        t = event
        if t == stop:
            return step, reward, theta, phi

        count = 0
        if t == arrival:
            if len(state.pacing) > 0:
                pace(requests, state, i, t)
                surveyed = -1
            if len(requests.price_lists) == 0:
                count = choose_action(requests, state, i, t, step, entropy)
            else:
                if t > surveyed or requests.days[i] != day:
                    day, surveyed = requests.days[i], t + (0 if self_tuning else len(state.rate))
                    for j in range(len(state.rate)):
                        survey(requests, state, j, day, surveyed, step, entropy)
                count = choose_assortment(requests, state, i, t, step, entropy)
            reward += _serve(requests, state, trace, i, t, count)
            i += 1
        if watch:
            phi += _gradient_norm(requests, state, count) ** 2
        if t == watched:
            distance = 0.0
            for j in range(len(state.start)):
                price = price_of(state, j, t, step, entropy)
                distance += abs(price - state.start[j])
                if len(trace.prices) > 0:
                    trace.prices[row, j] = price
            theta = max(theta, distance)
            if self_tuning and phi > 0.0:
                settle(state, t, step, entropy)
                step = theta / math.sqrt(phi)
            if len(trace.gauges) > 0:
                trace.gauges[row, 0], trace.gauges[row, 1], trace.gauges[row, 2] = step, theta, phi
            row, watched = row + 1, watched + watch
        _move_prices(requests, state, count, t, step, entropy)
        if t < surveyed:
            for slot in range(count):
                survey(
                    requests,
                    state,
                    requests.resources[state.chosen[slot]],
                    day,
                    surveyed,
                    step,
                    entropy,
                )
        t += 1
