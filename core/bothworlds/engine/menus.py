"""The best affordable action of a menu at today's prices."""

import math

from bothworlds.engine.jit import inlined
from bothworlds.engine.state import TIE, Now, State, fits, index, price_of, signed
from bothworlds.request_tables import Requests


@inlined
def compare(ours: float, theirs: float, scale: float) -> int:
    return int(ours - theirs > TIE * scale) - int(theirs - ours > TIE * scale)


@inlined
def choose_action(requests: Requests, state: State, now: Now) -> int:
    """Pick the best affordable action of a menu, and return how many were picked: 1 or 0."""
    kind = requests.kinds[now.arrival]
    first, last = requests.first_option[kind], requests.first_option[kind + 1]
    if len(state.today) <= requests.first_use[last] - requests.first_use[first]:
        for j in range(len(state.today)):
            state.today[j] = price_of(state, index(j), now)
    else:
        for use in range(requests.first_use[first], requests.first_use[last]):
            j = requests.resources[use]
            state.today[j] = price_of(state, j, now)

    # Nearly always one option is far ahead and affordable. Costs are differences of running sums,
    # since a loop over each option's uses would stall on their uneven number.
    best, lead, runner_up, option, largest = -1, 0.0, -math.inf, first, 0.0
    while option < last:
        base, total = requests.first_use[option], 0.0
        end = min(requests.first_use[last], index(base + len(state.costs) - 1))
        for use in range(base, end):
            total += state.today[requests.resources[use]] * requests.amounts[use]
            state.costs[index(use - base + 1)] = total
        largest, before = largest + total, 0.0
        while option < last and requests.first_use[index(option + 1)] <= end:
            after = state.costs[index(requests.first_use[index(option + 1)] - base)]
            margin, before = requests.rewards[option] - (after - before), after
            best = signed(option) if margin > lead else best
            lead, runner_up = max(lead, margin), max(runner_up, min(lead, margin))
            option = index(option + 1)
    contested = not lead - runner_up > TIE * (requests.peak_reward[kind] + largest)
    if contested or (best >= 0 and not affordable(requests, state, best)):
        best = _break_ties(requests, state, first, last)
    state.chosen[0] = best
    return int(best >= 0)


@inlined
def _margin(requests: Requests, state: State, option: int) -> float:
    margin: float = requests.rewards[option]
    for use in range(requests.first_use[option], requests.first_use[option + 1]):
        margin -= state.today[requests.resources[use]] * requests.amounts[use]
    return margin


@inlined
def affordable(requests: Requests, state: State, option: int) -> bool:
    for use in range(requests.first_use[option], requests.first_use[option + 1]):
        if not fits(state, requests.resources[use], requests.amounts[use]):
            return False
    return True


@inlined
def _break_ties(requests: Requests, state: State, first: int, last: int) -> int:
    """The full rule: best margin, then higher reward, then less consumption, then the earlier."""
    best, best_margin, best_reward, best_use = -1, 0.0, 0.0, 0.0
    for option in range(first, last):
        if affordable(requests, state, signed(option)):
            margin, reward = _margin(requests, state, option), requests.rewards[option]
            use = 0.0
            for entry in range(requests.first_use[option], requests.first_use[option + 1]):
                use += requests.amounts[entry] * state.measure[requests.resources[entry]]
            scale = max(reward, best_reward)
            order = (
                compare(margin, best_margin, scale)
                or compare(reward, best_reward, scale)
                or compare(best_use, use, best_use)
            )
            if order > 0:
                best = signed(option)
                best_margin = margin
                best_reward = reward
                best_use = use
    return best
