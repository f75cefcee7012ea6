"""The best few products to show a customer at today's prices, without looking at most of them.

Products of like price share a shelf, and a customer's candidates on it come likeliest first. So a
bound on a shelf's prices less shadow prices passes over the rest of it, or over all of it.
"""

import math

from bothworlds.engine.jit import inlined
from bothworlds.engine.menus import compare
from bothworlds.engine.state import SLACK, TIE, Mode, Now, Shop, State, fits, index, price_of
from bothworlds.request_tables import Requests


@inlined
def expected_reward(requests: Requests, day: int, option: int) -> float:
    return float(requests.amounts[option] * requests.price_lists[day, requests.resources[option]])


@inlined
def _outranks(
    requests: Requests, day: int, option: int, margin: float, rival: int, rival_margin: float
) -> bool:
    ours = expected_reward(requests, day, option)
    theirs = expected_reward(requests, day, rival)
    scale = max(ours, theirs)
    order = (
        compare(margin, rival_margin, scale)
        or compare(ours, theirs, scale)
        or compare(requests.amounts[rival], requests.amounts[option], requests.amounts[rival])
    )
    return bool(
        order > 0 or (order == 0 and requests.resources[option] < requests.resources[rival])
    )


@inlined
def show(
    requests: Requests, state: State, shop: Shop | None, mode: Mode, now: Now, surveyed: int
) -> tuple[int, int]:
    """Choose an assortment. Return its size, and the period up to which the survey holds."""
    if shop is None:
        return 0, surveyed
    if now.time > surveyed or requests.days[now.arrival] != requests.days[now.arrival - 1]:
        # Looking further ahead would save surveys, and loosen their bounds.
        ahead = min(now.arrival + 32 + len(state.rate) // 16, len(requests.periods) - 1)
        surveyed = now.time if mode.self_tuning else requests.periods[ahead]
        until = Now(surveyed, now.arrival, now.step, now.entropy)
        for j in range(len(shop.best_case)):
            shop.best_case[j] = _best_case(requests, state, index(j), until)
        for shelf in range(len(requests.shelves.products)):
            _survey_shelf(requests, state, index(shelf))
    return _choose(requests, state, now, mode.fill), surveyed


@inlined
def survey_sold(
    requests: Requests, state: State, shop: Shop | None, count: int, until: Now
) -> None:
    """A sale can only raise the shadow price above the curve along which it falls otherwise."""
    if shop is None:
        return
    for slot in range(count):
        j = requests.resources[state.chosen[slot]]
        before, shop.best_case[j] = shop.best_case[j], _best_case(requests, state, j, until)
        if len(requests.shelves.products) > 0:
            shelf = requests.shelves.of_product[j]
            if shop.best_case[j] != before and max(before, 0.0) >= shop.on_shelf[shelf, 0]:
                _survey_shelf(requests, state, shelf)


@inlined
def _best_case(requests: Requests, state: State, j: int, until: Now) -> float:
    """The most that its price less its shadow price can be, from now to `until`."""
    price = requests.price_lists[requests.days[until.arrival], j]
    on_sale = price > 0.0 and (len(requests.draws) == 0 or fits(state, j, 1.0))
    return float(price - price_of(state, j, until)) if on_sale else -math.inf


@inlined
def _survey_shelf(requests: Requests, state: State, shelf: int) -> None:
    best, stock = -math.inf, 0.0
    for place in range(requests.shelves.products.shape[1]):
        j = requests.shelves.products[shelf, place]
        best = max(best, state.shop.best_case[j])
        stock = max(stock, state.limit[j] * SLACK - state.spent[j])
    # At a loss the less likely candidates are the better ones, so 0 is all that bounds them.
    state.shop.on_shelf[shelf, 0] = best if best == -math.inf else max(best, 0.0)
    state.shop.on_shelf[shelf, 1] = stock


@inlined
def _choose(requests: Requests, state: State, now: Now, fill: bool) -> int:
    """Pick the best few products by probability * (price - shadow price), ties as in a menu.

    The margin that it took last time is a good first hurdle. If too few clear it, look again.
    """
    kind = requests.kinds[now.arrival]
    floor = -math.inf if fill else 0.0
    hurdle = state.shop.hurdle[kind] if state.shop.hurdle[kind] > 0.0 else floor
    while True:
        count = _best_above(requests, state, now, hurdle)
        least = state.shop.margins[count - 1] if count == requests.picks else -math.inf
        if least >= hurdle or hurdle == floor:
            break
        hurdle = floor
    state.shop.hurdle[kind] = 0.8 * max(least, 0.0)
    return 0 if fill and count < requests.picks else count


@inlined
def _best_above(requests: Requests, state: State, now: Now, hurdle: float) -> int:
    kind, shelves = requests.kinds[now.arrival], requests.shelves
    fuzz = TIE * requests.peak_reward[kind]
    count, needed = 0, hurdle - fuzz
    for shelf in range(max(len(shelves.products), 1)):
        first, last, bound = requests.first_option[kind], requests.first_option[kind + 1], math.inf
        if len(shelves.products) > 0:
            bound, stock = state.shop.on_shelf[shelf, 0], state.shop.on_shelf[shelf, 1]
            if shelves.likeliest[kind, shelf] * bound < needed:
                continue
            first, last = shelves.first_option[kind, shelf], shelves.first_option[kind, shelf + 1]
            if shelves.likeliest[kind, shelf] > stock:
                first = _first_within(requests, first, last, stock)
        for option in range(first, last):
            probability = requests.amounts[option]
            if probability * bound < needed:
                break
            if probability * state.shop.best_case[requests.resources[option]] >= needed:
                count = _consider(requests, state, now, option, count, hurdle >= 0.0)
                if count == requests.picks:
                    needed = max(needed, state.shop.margins[count - 1] - fuzz)
    return count


@inlined
def _first_within(requests: Requests, first: int, last: int, stock: float) -> int:
    """Bisect for the first of a shelf's candidates whose expected sale is at most `stock`."""
    while first < last:
        middle = index((first + last) // 2)
        if requests.amounts[middle] > stock:
            first = index(middle + 1)
        else:
            last = middle
    return first


@inlined
def _consider(
    requests: Requests, state: State, now: Now, option: int, count: int, must_gain: bool
) -> int:
    """Give the option its place, if any, among the `count` best so far. Returns the new count."""
    j, probability = requests.resources[option], requests.amounts[option]
    day = requests.days[now.arrival]
    price = requests.price_lists[day, j]
    if price == 0.0 or not fits(state, j, 1.0 if len(requests.draws) > 0 else probability):
        return count
    margin = probability * (price - price_of(state, j, now))
    if must_gain and margin < -TIE * probability * price:
        return count
    place = count
    while place > 0 and _outranks(
        requests, day, option, margin, state.chosen[place - 1], state.shop.margins[place - 1]
    ):
        place -= 1
    if place < requests.picks:
        count = min(count + 1, requests.picks)
        for slot in range(count - 1, place, -1):
            state.chosen[slot] = state.chosen[slot - 1]
            state.shop.margins[slot] = state.shop.margins[slot - 1]
        state.chosen[place], state.shop.margins[place] = option, margin
    return count
