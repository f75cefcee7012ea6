"""Learn a run's units from the requests so far, so that a default step is right in any.

The paper's steps assume rewards and uses of order 1. Here each resource's mean use counts as 1, and
so does twice the mean of the requests' best rewards, as with rewards that are uniform on [0, 1].
The n-th request has weight n in these means, so that an odd start is soon forgotten. Where
periods have several requests, the step shrinks by their mean number.
"""

from bothworlds.engine.jit import compiled, inlined
from bothworlds.engine.state import Mode, Now, State, could_fit, index, settle
from bothworlds.request_tables import Requests

_DRIFT = 2**0.25  # a unit follows its mean once they are this factor apart
# After so many requests, long menus are sampled, so that a request costs about so many uses.
_FIRST, _USES = 1000, 4
# In `State.seen`: the requests and the busy periods so far, and the last units that were in force.
REQUESTS, BUSY, MONEY, CROWD = range(4)


@inlined
def learn(requests: Requests, state: State, kind: int, late: bool) -> bool:
    """Take in a request, which is `late` if its period has had one. Say whether a unit changed."""
    state.seen[REQUESTS] += 1
    state.seen[BUSY] += not late
    changed, best = _apart(state.seen[REQUESTS], state.seen[CROWD] * state.seen[BUSY]), 0.0
    if changed:
        state.seen[CROWD] = state.seen[REQUESTS] / max(state.seen[BUSY], 1.0)
    first, end = requests.first_option[kind], requests.first_option[kind + 1]
    turns = state.seen[REQUESTS] * 0.5**0.5  # its fractions are evenly spread, and follow no cycle
    uses = requests.first_use[end] - requests.first_use[first]
    if state.seen[REQUESTS] > _FIRST and (turns - int(turns)) * uses > _USES:
        return changed
    for option in range(first, end):
        if could_fit(requests, state, option):
            best = max(best, requests.rewards[option])
            for use in range(requests.first_use[option], requests.first_use[option + 1]):
                changed |= _take_in(state, requests.resources[use], requests.amounts[use])
    if best > 0.0:
        changed |= _take_in(state, index(len(state.rate)), 2 * best)
    return changed


@inlined
def _apart(first: float, second: float) -> bool:
    return first > _DRIFT * second or second > _DRIFT * first


@inlined
def _take_in(state: State, j: int, value: float) -> bool:
    total, weight = (
        state.sums[j, 0] + state.seen[REQUESTS] * value,
        state.sums[j, 1] + state.seen[REQUESTS],
    )
    state.sums[j, 0], state.sums[j, 1] = total, weight
    if not _apart(total, state.unit[j] * weight):
        return False
    state.unit[j] = total / weight
    return True


@compiled
def rescale(state: State, mode: Mode, now: Now) -> None:
    """Move and measure the prices in the units of `state.unit` from now on."""
    settle(state, now)
    money = state.unit[len(state.rate)]
    for j in range(len(state.rate)):
        unit = state.rate[j] if mode.weighted else state.unit[j]
        state.weight[j] = state.per_price[j] = state.per_use[j] = 0.0
        if unit > 0.0 and money > 0.0:
            crowd = 1.0 if mode.weighted else max(state.seen[CROWD], 1.0)
            gradient = max(unit * crowd, state.rate[j])  # a period's use, or else its budget
            state.per_price[j], state.per_use[j] = unit / money, 1 / gradient
            state.weight[j] = state.per_use[j] * (1.0 if mode.entropy else money / unit)
        if state.unit[j] > 0.0:
            state.measure[j] = 1 / state.unit[j]
    _sort_by_rate(state)


@inlined
def deflate(state: State, now: Now) -> None:
    """Where the reward's unit has fallen, so does what each price has gained. A price that one
    large reward drove up would take too long to come down in the smaller steps."""
    money, before = state.unit[len(state.rate)], state.seen[MONEY]
    state.seen[MONEY] = money
    if money < before and not now.entropy:
        settle(state, now)
        for j in range(len(state.rate)):
            state.anchor[j] -= max(state.anchor[j] - state.start[j], 0.0) * (1 - money / before)


@inlined
def _sort_by_rate(state: State) -> None:
    """By insertion, since the order is nearly right already and nothing here may allocate."""
    order = state.by_rate
    for end in range(1, len(order)):
        j, place = order[end], end
        while place > 0 and idle_gradient(state, order[place - 1]) < idle_gradient(state, j):
            order[place] = order[place - 1]
            place -= 1
        order[place] = j


@inlined
def idle_gradient(state: State, j: int) -> float:
    return float(state.rate[j] * state.per_use[j])
