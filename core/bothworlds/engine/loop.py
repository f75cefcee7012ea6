"""The one loop: take the best affordable action at today's prices, then move the prices."""

import math

from bothworlds.engine.assortments import show, survey_sold
from bothworlds.engine.distance import MANY, chart, chart_all
from bothworlds.engine.jit import compiled, inlined
from bothworlds.engine.menus import choose_action
from bothworlds.engine.scaling import MONEY, deflate, idle_gradient, learn, rescale
from bothworlds.engine.state import (
    Mode,
    Now,
    Progress,
    Reached,
    State,
    Trace,
    index,
    moved,
    price_of,
    settle,
    signed,
)
from bothworlds.request_tables import Requests


@compiled
def advance(
    requests: Requests, state: State, trace: Trace, mode: Mode, progress: Progress, stop: int
) -> Reached:
    """Run from `progress` up to period `stop`, visiting only arrivals and watched periods.

    A period's first request ends it. Any further ones are late: they take no time, and are served
    before the next period begins, or by a call that is already at its `stop`.
    """
    t, arrival, step, reward, theta, phi = progress
    catching_up = t == stop
    row = (t - mode.origin) // mode.watch if mode.watch else 0
    watched = mode.origin + (row + 1) * mode.watch - 1 if mode.watch else stop
    idle_square = idle_gradient(state, state.by_rate[0]) ** 2
    surveyed = signed(-1)
    straight = mode.watch == 1 and not mode.entropy and not mode.self_tuning
    charting = straight and len(state.rate) >= MANY and len(trace.prices) == 0
    first = -1  # if theta comes from `state.bends`, the period of its first row
    distance = slope = 0.0
    while True:
        due = requests.periods[arrival] if arrival < len(requests.periods) else stop
        late = due < t
        event = max(min(due, watched, stop), t)
        phi += (event - t) * idle_square
        t = event
        if t == stop and not (late and catching_up):
            return t, arrival, step, reward, theta, phi

        now = Now(t, arrival, step, mode.entropy)
        count = 0
        if t >= due:
            if len(requests.price_lists) == 0:
                kind = requests.kinds[arrival]
                if mode.learning and learn(requests, state, kind, late):
                    rescale(state, mode, now)
                    idle_square, first = idle_gradient(state, state.by_rate[0]) ** 2, -1
                count = choose_action(requests, state, now)
            else:
                count, surveyed = show(requests, state, state.shop, mode, now, surveyed)
            reward += serve(requests, state, trace, now, count)
            arrival += 1
        if mode.watch and not late:
            phi += _gradient_norm(requests, state, count) ** 2
        if t == watched and not late:
            if charting:
                if first < 0 or t == first + len(state.bends):
                    chart_all(state, now)
                    first = t
                    distance = slope = 0.0
                distance += slope + state.bends[t - first, 0]
                slope += state.bends[t - first, 1]
            else:
                distance = _distance_from_start(state, trace, now, row, mode)
            theta = max(theta, distance)
            if mode.self_tuning and phi > 0.0:
                settle(state, now)
                step = theta / math.sqrt(phi)
            if len(trace.gauges) > 0:
                trace.gauges[row, 0], trace.gauges[row, 1], trace.gauges[row, 2] = step, theta, phi
            row += 1
            watched += mode.watch
        now = Now(t, now.arrival, step, mode.entropy)
        if mode.learning and state.unit[len(state.rate)] != state.seen[MONEY]:
            deflate(state, now)
            first = -1
        _move_prices(requests, state, now, count, first, int(not late))
        if t < surveyed:
            until = Now(surveyed, now.arrival, step, mode.entropy)
            survey_sold(requests, state, state.shop, count, until)
        if not late:
            t += 1
        elif mode.steered:
            return t, arrival, step, reward, theta, phi


@inlined
def serve(requests: Requests, state: State, trace: Trace, now: Now, count: int) -> float:
    """Carry out the chosen options: fill in `state.used`, spend it, and return the reward."""
    earned, period = 0.0, requests.periods[now.arrival]
    for slot in range(count):
        option = state.chosen[slot]
        if len(requests.price_lists) == 0:
            label = option - requests.first_option[requests.kinds[now.arrival]]
            earned += requests.rewards[option]
            for use in range(requests.first_use[option], requests.first_use[option + 1]):
                _spend(state, requests.resources[use], requests.amounts[use], period)
        else:
            label, sold = signed(requests.resources[option]), requests.amounts[option]
            if len(requests.draws) > 0:
                sold = 1.0 if requests.draws[now.arrival, slot] < sold else 0.0
            if sold > 0.0:
                earned += sold * requests.price_lists[requests.days[now.arrival], label]
                _spend(state, requests.resources[option], sold, period)
        if len(trace.actions) > 0:
            trace.actions[now.arrival, slot] = label
    return earned


@inlined
def _spend(state: State, j: int, amount: float, t: int) -> None:
    addend = amount - state.rounding[j]  # Kahan's sum: a million 0.1s must not drift
    total = state.spent[j] + addend
    state.rounding[j] = (total - state.spent[j]) - addend
    state.spent[j], state.used[j], state.last_used[j] = total, amount, t


@inlined
def _gradient_norm(requests: Requests, state: State, count: int) -> float:
    """The largest entry of |rho - g|, without visiting every resource."""
    norm = 0.0
    for j in state.by_rate:
        if state.used[j] == 0.0:
            norm = idle_gradient(state, j)
            break
    for slot in range(count):
        option = state.chosen[slot]
        for use in range(requests.first_use[option], requests.first_use[option + 1]):
            j = requests.resources[use]
            norm = max(norm, abs(state.rate[j] - state.used[j]) * state.per_use[j])
    return norm


@inlined
def _distance_from_start(state: State, trace: Trace, now: Now, row: int, mode: Mode) -> float:
    """This needs every price, so it also enters them in the trace."""
    distance = farthest = 0.0
    tuning, large = mode.self_tuning, 1e-300 if mode.learning else 1.0
    for j in range(len(state.start)):
        price = price_of(state, index(j), now)
        moved_by = abs(price - state.start[j]) * state.per_price[j]
        if tuning and now.entropy:  # its step multiplies a price, so large ones count relatively
            moved_by /= max(max(price, state.start[j]) * state.per_price[j], large)
        distance, farthest = distance + moved_by, max(farthest, moved_by)
        if len(trace.prices) > 0:
            trace.prices[row, j] = price
    if not tuning or len(state.start) <= 4:
        return distance
    # Each price moves by up to theta, so a sum over many would make a tuned step explode.
    return min(distance, 4.0) if now.entropy else farthest


@inlined
def _move_prices(
    requests: Requests, state: State, now: Now, count: int, first: int, periods: int
) -> None:
    following = Now(now.time + periods, now.arrival, now.step, now.entropy)
    for slot in range(count):
        option = state.chosen[slot]
        for use in range(requests.first_use[option], requests.first_use[option + 1]):
            j = requests.resources[use]
            if state.used[j] > 0.0:
                if first >= 0:
                    chart(state, j, following, first, -1.0)
                push = now.step * state.weight[j] * (state.used[j] - periods * state.rate[j])
                state.anchor[j] = moved(price_of(state, j, now), push, now.entropy)
                state.since[j], state.used[j] = following.time, 0.0
                if first >= 0:
                    chart(state, j, following, first, 1.0)
