"""The one loop: take the best affordable action at today's prices, then move the prices.

All compiled code lives in this file, because numba's cache does not notice edits elsewhere.

Prices are lazy. While a resource goes unused its price falls along a known curve, so we keep
the price as of its last use (`anchor`, `since`) and work out today's when somebody asks.
Idle periods and untouched resources then cost nothing.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast

import numba
import numpy as np

from bothworlds._arrays import Floats, Indices, Ints
from bothworlds._folders import cache_folder

# Margins this close, relative to their terms, are tied: 0.3 - 3 * 0.1 is 0, not -6e-17.
TIE = 2.0**-40
# A budget stretches by four roundings, so that 0.3 buys three items of 0.1.
SLACK = 1.0 + 2.0**-50


class Requests(NamedTuple):
    """An arrival sequence. Each kind of request is stored once, as a run of options.

    An option is one action of a menu, or one candidate product of an assortment.
    """

    periods: Ints  # per arrival, ascending from 0; periods left out are idle
    kinds: Ints  # per arrival
    first_option: Indices  # per kind, and one past the end
    peak_reward: Floats  # per kind: no action earns more
    peak_use: Floats  # per kind: no action uses more of any resource
    rewards: Floats  # per option; in an assortment, its best over all days, descending
    first_use: Indices  # per option, and one past the end
    resources: Indices  # per use
    amounts: Floats  # per use; in an assortment, the purchase probability
    picks: int  # how many options one action may hold
    price_lists: Floats  # (days, products); no rows for menus
    days: Ints  # per arrival of an assortment
    draws: Floats  # (arrivals, picks) uniform numbers; no rows for expected purchases


class State(NamedTuple):
    """What a run keeps for each resource, and some scratch space."""

    start: Floats
    anchor: Floats
    since: Ints
    rate: Floats  # rho, the consumption aimed at in each period
    by_rate: Ints  # resources by descending rate
    weight: Floats  # the reference function's factor on the step
    spent: Floats
    rounding: Floats  # compensation term of `spent`
    limit: Floats
    last_used: Ints
    hurdle: Floats  # for each kind of assortment request
    today: Floats  # scratch: current prices
    best_case: Floats  # scratch: see `_survey`
    used: Floats  # scratch: this period's consumption, zero between periods
    chosen: Ints  # scratch: the options picked, best first
    margins: Floats  # scratch: their margins


class Trace(NamedTuple):
    """Where a run writes its history. Arrays with no rows are not written."""

    actions: Ints  # (arrivals, picks)
    prices: Floats  # (watched periods, resources)
    gauges: Floats  # (watched periods, 3): step, theta, Phi


# Indices are unsigned, which saves numba a test for negatives, but -1 has to mean "none".
_signed = cast(Callable[[int], int], np.int64)

Function = TypeVar("Function", bound=Callable[..., object])


def _compiled(function: Function) -> Function:
    """Compile without reference counting (nothing here allocates), cached outside the package."""
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = previous or str(cache_folder() / "numba")
    try:
        jit = numba.njit(cache=True, nogil=True, error_model="numpy", forceinline=True, _nrt=False)
        return cast(Function, jit(function))
    finally:
        numba.config.CACHE_DIR = previous


@_compiled
def _moved(price: float, push: float, entropy: bool) -> float:
    """The mirror step in closed form."""
    if entropy:
        return min(price * math.exp(min(push, 700.0)), 1e300)
    return max(price + push, 0.0)


@_compiled
def _price(state: State, j: int, t: int, step: float, entropy: bool) -> float:
    fall = step * state.weight[j] * state.rate[j] * (t - state.since[j])
    return _moved(state.anchor[j], -fall, entropy)


@_compiled
def settle(state: State, t: int, step: float, entropy: bool) -> None:
    """Bring every anchor up to period t, as must happen before the step changes."""
    for j in range(len(state.anchor)):
        state.anchor[j] = _price(state, j, t, step, entropy)
        state.since[j] = t


@_compiled
def _fits(state: State, j: int, amount: float) -> bool:
    return bool(state.spent[j] + amount <= state.limit[j])


@_compiled
def _compare(ours: float, theirs: float, scale: float) -> int:
    return int(ours - theirs > TIE * scale) - int(theirs - ours > TIE * scale)


@_compiled
def _choose_action(
    requests: Requests, state: State, i: int, t: int, step: float, entropy: bool
) -> int:
    """Pick the best affordable action of a menu, and return how many were picked: 1 or 0."""
    kind = requests.kinds[i]
    first, last = requests.first_option[kind], requests.first_option[kind + 1]
    if len(state.today) <= requests.first_use[last] - requests.first_use[first]:
        for j in range(len(state.today)):
            state.today[j] = _price(state, j, t, step, entropy)
    else:
        for use in range(requests.first_use[first], requests.first_use[last]):
            j = requests.resources[use]
            state.today[j] = _price(state, j, t, step, entropy)

    # Nearly always one option is far ahead and affordable; finding it takes no branches.
    best, lead, runner_up = -1, 0.0, -math.inf
    for option in range(first, last):
        margin = _margin(requests, state, option)
        best = _signed(option) if margin > lead else best
        lead, runner_up = max(lead, margin), max(runner_up, min(lead, margin))
    contested = lead - runner_up <= TIE * requests.peak_reward[kind]
    if contested or (best >= 0 and not _affordable(requests, state, best)):
        best = _break_ties(requests, state, first, last)
    state.chosen[0] = best
    return int(best >= 0)


@_compiled
def _margin(requests: Requests, state: State, option: int) -> float:
    margin: float = requests.rewards[option]
    for use in range(requests.first_use[option], requests.first_use[option + 1]):
        margin -= state.today[requests.resources[use]] * requests.amounts[use]
    return margin


@_compiled
def _affordable(requests: Requests, state: State, option: int) -> bool:
    for use in range(requests.first_use[option], requests.first_use[option + 1]):
        if not _fits(state, requests.resources[use], requests.amounts[use]):
            return False
    return True


@_compiled
def _break_ties(requests: Requests, state: State, first: int, last: int) -> int:
    """The full rule: best margin, then higher reward, then less consumption, then the earlier."""
    best, best_margin, best_reward, best_use = -1, 0.0, 0.0, 0.0
    for option in range(first, last):
        if _affordable(requests, state, option):
            margin, reward = _margin(requests, state, option), requests.rewards[option]
            use = requests.amounts[
                requests.first_use[option] : requests.first_use[option + 1]
            ].sum()
            scale = max(reward, best_reward)
            order = (
                _compare(margin, best_margin, scale)
                or _compare(reward, best_reward, scale)
                or _compare(best_use, use, best_use)
            )
            if order > 0:
                best, best_margin, best_reward, best_use = _signed(option), margin, reward, use
    return best


@_compiled
def _expected_reward(requests: Requests, day: int, option: int) -> float:
    return float(requests.amounts[option] * requests.price_lists[day, requests.resources[option]])


@_compiled
def _outranks(
    requests: Requests, day: int, option: int, margin: float, rival: int, rival_margin: float
) -> bool:
    ours, theirs = _expected_reward(requests, day, option), _expected_reward(requests, day, rival)
    scale = max(ours, theirs)
    order = (
        _compare(margin, rival_margin, scale)
        or _compare(ours, theirs, scale)
        or _compare(requests.amounts[rival], requests.amounts[option], requests.amounts[rival])
    )
    return bool(
        order > 0 or (order == 0 and requests.resources[option] < requests.resources[rival])
    )


@_compiled
def _survey(
    requests: Requests, state: State, j: int, day: int, until: int, step: float, entropy: bool
) -> None:
    """Bound a product's price less its shadow price, from now to period `until`.

    A sale can only raise the shadow price above the curve along which it falls otherwise.
    """
    price = requests.price_lists[day, j]
    on_sale = price > 0.0 and (len(requests.draws) == 0 or _fits(state, j, 1.0))
    state.best_case[j] = price - _price(state, j, until, step, entropy) if on_sale else -math.inf


@_compiled
def _choose_assortment(
    requests: Requests, state: State, i: int, t: int, step: float, entropy: bool
) -> int:
    """Pick the best few products by probability * (price - shadow price), ties as in a menu.

    The margin that it took last time is a good first hurdle. If too few clear it, look again.
    """
    kind = requests.kinds[i]
    count = _best_above(requests, state, i, t, step, entropy, state.hurdle[kind])
    if state.hurdle[kind] > 0.0 and (
        count < requests.picks or state.margins[count - 1] < state.hurdle[kind]
    ):
        count = _best_above(requests, state, i, t, step, entropy, 0.0)
    state.hurdle[kind] = (
        0.8 * max(state.margins[count - 1], 0.0) if count == requests.picks else 0.0
    )
    return count


@_compiled
def _best_above(
    requests: Requests, state: State, i: int, t: int, step: float, entropy: bool, hurdle: float
) -> int:
    kind, day, sampled = requests.kinds[i], requests.days[i], len(requests.draws) > 0
    fuzz = TIE * requests.peak_reward[kind]
    count, needed = 0, hurdle - fuzz
    for option in range(requests.first_option[kind], requests.first_option[kind + 1]):
        j, probability = requests.resources[option], requests.amounts[option]
        if probability * state.best_case[j] < needed:
            continue  # the only test that most candidates ever meet
        price = requests.price_lists[day, j]
        margin = probability * (price - _price(state, j, t, step, entropy))
        if margin < -TIE * probability * price or not _fits(
            state, j, 1.0 if sampled else probability
        ):
            continue
        place = count
        while place > 0 and _outranks(
            requests, day, option, margin, state.chosen[place - 1], state.margins[place - 1]
        ):
            place -= 1
        if place < requests.picks:
            count = min(count + 1, requests.picks)
            for slot in range(count - 1, place, -1):
                state.chosen[slot] = state.chosen[slot - 1]
                state.margins[slot] = state.margins[slot - 1]
            state.chosen[place], state.margins[place] = option, margin
            if count == requests.picks:
                needed = max(needed, state.margins[count - 1] - fuzz)
    return count


@_compiled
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
            label, sold = _signed(requests.resources[option]), requests.amounts[option]
            if len(requests.draws) > 0:
                sold = 1.0 if requests.draws[i, slot] < sold else 0.0
            if sold > 0.0:
                earned += sold * requests.price_lists[requests.days[i], label]
                _spend(state, label, sold, t)
        if len(trace.actions) > 0:
            trace.actions[i, slot] = label
    return earned


@_compiled
def _spend(state: State, j: int, amount: float, t: int) -> None:
    addend = amount - state.rounding[j]  # Kahan's sum: a million 0.1s must not drift
    total = state.spent[j] + addend
    state.rounding[j] = (total - state.spent[j]) - addend
    state.spent[j], state.used[j], state.last_used[j] = total, amount, t


@_compiled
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


@_compiled
def _move_prices(
    requests: Requests, state: State, count: int, t: int, step: float, entropy: bool
) -> None:
    for slot in range(count):
        option = state.chosen[slot]
        for use in range(requests.first_use[option], requests.first_use[option + 1]):
            j = requests.resources[use]
            if state.used[j] > 0.0:
                push = step * state.weight[j] * (state.used[j] - state.rate[j])
                state.anchor[j] = _moved(_price(state, j, t, step, entropy), push, entropy)
                state.since[j], state.used[j] = t + 1, 0.0


@_compiled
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
            if len(requests.price_lists) == 0:
                count = _choose_action(requests, state, i, t, step, entropy)
            else:
                if t > surveyed or requests.days[i] != day:
                    day, surveyed = requests.days[i], t + (0 if self_tuning else len(state.rate))
                    for j in range(len(state.rate)):
                        _survey(requests, state, j, day, surveyed, step, entropy)
                count = _choose_assortment(requests, state, i, t, step, entropy)
            reward += _serve(requests, state, trace, i, t, count)
            i += 1
        if watch:
            phi += _gradient_norm(requests, state, count) ** 2
        if t == watched:
            distance = 0.0
            for j in range(len(state.start)):
                price = _price(state, j, t, step, entropy)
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
                _survey(
                    requests,
                    state,
                    requests.resources[state.chosen[slot]],
                    day,
                    surveyed,
                    step,
                    entropy,
                )
        t += 1
