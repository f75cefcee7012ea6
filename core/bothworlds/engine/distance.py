"""The prices' distance from their start in every period, without visiting every price.

While a resource goes unused its price falls in a straight line, past its start and down to 0. So
its share of the distance is a line with at most two bends. Row k of `state.bends` holds what all
of these add to the distance, and to its slope, k periods after some `first` one.
"""

import math

from bothworlds.engine.jit import inlined
from bothworlds.engine.state import Now, State, index, price_of

MANY = 32  # with fewer resources, it is quicker to visit them


@inlined
def chart_all(state: State, now: Now) -> None:
    """Make this the first period. Starting afresh also keeps rounding from building up."""
    for row in range(len(state.bends)):
        state.bends[row, 0] = state.bends[row, 1] = 0.0
    for j in range(len(state.start)):
        chart(state, index(j), now, now.time, 1.0)


@inlined
def chart(state: State, j: int, now: Now, first: int, sign: float) -> None:
    """Enter resource j's share from now on, or with a `sign` of -1 strike it out."""
    row = now.time - first
    if row >= len(state.bends):
        return
    price, sign = price_of(state, j, now), sign * state.per_price[j]
    above = price - state.start[j]
    speed = now.step * state.weight[j] * state.rate[j]
    state.bends[row, 0] += sign * abs(above)
    if price > 0.0 and speed > 0.0:
        state.bends[row, 1] += sign * (-speed if above > 0.0 else speed)
        if above > 0.0:
            _bend(state, row, above / speed, 2 * sign * speed)
        _bend(state, row, price / speed, -sign * speed)


@inlined
def _bend(state: State, row: int, wait: float, turn: float) -> None:
    if wait <= len(state.bends) - 1 - row:
        whole = math.ceil(wait)
        state.bends[row + whole, 0] += turn * (whole - wait)
        state.bends[row + whole, 1] += turn
