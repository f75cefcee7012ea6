"""The best affordable action at today's prices: of a menu, and of an assortment."""

import math

from bothworlds.engine.compiling import compiled
from bothworlds.engine.state import TIE, Now, State, fits, price_of, signed
from bothworlds.request_tables import Requests


@compiled
def _compare(ours: float, theirs: float, scale: float) -> int:
    return int(ours - theirs > TIE * scale) - int(theirs - ours > TIE * scale)


@compiled
def choose_action(requests: Requests, state: State, now: Now) -> int:
    """Pick the best affordable action of a menu, and return how many were picked: 1 or 0."""
    kind = requests.kinds[now.arrival]
    first, last = requests.first_option[kind], requests.first_option[kind + 1]
    if len(state.today) <= requests.first_use[last] - requests.first_use[first]:
        for j in range(len(state.today)):
            state.today[j] = price_of(state, j, now)
    else:
        for use in range(requests.first_use[first], requests.first_use[last]):
            j = requests.resources[use]
            state.today[j] = price_of(state, j, now)

    # Nearly always one option is far ahead and affordable; finding it takes no branches.
    best, lead, runner_up = -1, 0.0, -math.inf
    for option in range(first, last):
        margin = _margin(requests, state, option)
        best = signed(option) if margin > lead else best
        lead, runner_up = max(lead, margin), max(runner_up, min(lead, margin))
    contested = lead - runner_up <= TIE * requests.peak_reward[kind]
    if contested or (best >= 0 and not affordable(requests, state, best)):
        best = _break_ties(requests, state, first, last)
    state.chosen[0] = best
    return int(best >= 0)


@compiled
def _margin(requests: Requests, state: State, option: int) -> float:
    margin: float = requests.rewards[option]
    for use in range(requests.first_use[option], requests.first_use[option + 1]):
        margin -= state.today[requests.resources[use]] * requests.amounts[use]
    return margin


@compiled
def affordable(requests: Requests, state: State, option: int) -> bool:
    for use in range(requests.first_use[option], requests.first_use[option + 1]):
        if not fits(state, requests.resources[use], requests.amounts[use]):
            return False
    return True


@compiled
def _break_ties(requests: Requests, state: State, first: int, last: int) -> int:
    """The full rule: best margin, then higher reward, then less consumption, then the earlier."""
    best, best_margin, best_reward, best_use = -1, 0.0, 0.0, 0.0
    for option in range(first, last):
        if affordable(requests, state, option):
            margin, reward = _margin(requests, state, option), requests.rewards[option]
            use = 0.0
            for entry in range(requests.first_use[option], requests.first_use[option + 1]):
                use += requests.amounts[entry] * state.measure[requests.resources[entry]]
            scale = max(reward, best_reward)
            order = (
                _compare(margin, best_margin, scale)
                or _compare(reward, best_reward, scale)
                or _compare(best_use, use, best_use)
            )
            if order > 0:
                best = signed(option)
                best_margin = margin
                best_reward = reward
                best_use = use
    return best


@compiled
def expected_reward(requests: Requests, day: int, option: int) -> float:
    return float(requests.amounts[option] * requests.price_lists[day, requests.resources[option]])


@compiled
def _outranks(
    requests: Requests, day: int, option: int, margin: float, rival: int, rival_margin: float
) -> bool:
    ours = expected_reward(requests, day, option)
    theirs = expected_reward(requests, day, rival)
    scale = max(ours, theirs)
    order = (
        _compare(margin, rival_margin, scale)
        or _compare(ours, theirs, scale)
        or _compare(requests.amounts[rival], requests.amounts[option], requests.amounts[rival])
    )
    return bool(
        order > 0 or (order == 0 and requests.resources[option] < requests.resources[rival])
    )


@compiled
def survey(requests: Requests, state: State, j: int, until: Now) -> None:
    """Bound a product's price less its shadow price, from now to `until`.

    A sale can only raise the shadow price above the curve along which it falls otherwise.
    """
    price = requests.price_lists[requests.days[until.arrival], j]
    on_sale = price > 0.0 and (len(requests.draws) == 0 or fits(state, j, 1.0))
    state.best_case[j] = price - price_of(state, j, until) if on_sale else -math.inf


@compiled
def choose_assortment(requests: Requests, state: State, now: Now, fill: bool) -> int:
    """Pick the best few products by probability * (price - shadow price), ties as in a menu.

    The margin that it took last time is a good first hurdle. If too few clear it, look again.
    """
    kind = requests.kinds[now.arrival]
    floor = -math.inf if fill else 0.0
    hurdle = state.hurdle[kind] if state.hurdle[kind] > 0.0 else floor
    while True:
        count = _best_above(requests, state, now, hurdle)
        least = state.margins[count - 1] if count == requests.picks else -math.inf
        if least >= hurdle or hurdle == floor:
            break
        hurdle = floor
    state.hurdle[kind] = 0.8 * max(least, 0.0)
    return 0 if fill and count < requests.picks else count


@compiled
def _best_above(requests: Requests, state: State, now: Now, hurdle: float) -> int:
    kind = requests.kinds[now.arrival]
    day = requests.days[now.arrival]
    sampled = len(requests.draws) > 0
    fuzz = TIE * requests.peak_reward[kind]
    count, needed = 0, hurdle - fuzz
    for option in range(requests.first_option[kind], requests.first_option[kind + 1]):
        if option % 64 == 0 and requests.rewards[option] < needed:
            break  # the rest would fall short even at a shadow price of 0
        j, probability = requests.resources[option], requests.amounts[option]
        if probability * state.best_case[j] < needed:
            continue  # the only test that most candidates ever meet
        price = requests.price_lists[day, j]
        margin = probability * (price - price_of(state, j, now))
        loses = margin < -TIE * probability * price and hurdle >= 0.0
        if loses or price == 0.0 or not fits(state, j, 1.0 if sampled else probability):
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
