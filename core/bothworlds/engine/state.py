"""What the loop works on, and how a price follows from it.

Prices are lazy. While a resource goes unused its price falls along a known curve, so we keep
the price as of its last use (`anchor`, `since`) and work out today's when somebody asks.
Idle periods and untouched resources then cost nothing.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from bothworlds.arguments import Floats, Ints
from bothworlds.engine.jit import compiled, inlined
from bothworlds.request_tables import Requests

# Margins this close, relative to their terms, are tied: 0.3 - 3 * 0.1 is 0, not -6e-17.
TIE = 2.0**-40
# A budget stretches by four roundings, so that 0.3 buys three items of 0.1.
SLACK = 1.0 + 2.0**-50


class Shop(NamedTuple):
    """What a run on assortments keeps besides."""

    hurdle: Floats  # for each kind of request
    best_case: Floats  # for each product: see assortments.py
    on_shelf: Floats  # (shelves, 2): the largest best case, and the most in stock
    margins: Floats  # of the options picked


class State(NamedTuple):
    """What a run keeps for each resource, and some scratch space."""

    start: Floats
    anchor: Floats
    since: Ints
    rate: Floats  # rho, the consumption aimed at in each period
    by_rate: Ints  # resources by descending rate * per_use
    weight: Floats  # the factor on the step, from the reference function and the units
    per_price: Floats  # what a price of 1 counts for in theta
    per_use: Floats  # and a use of 1 in Phi
    unit: Floats  # the use that counts as 1, and last the reward: see scaling.py
    sums: Floats  # (resources + 1, 2): a weighted sum of those, and the sum of the weights
    seen: Floats  # four numbers about all requests so far: see scaling.py
    measure: Floats  # what a unit counts for where less consumption breaks a tie
    spent: Floats
    rounding: Floats  # compensation term of `spent`
    limit: Floats
    last_used: Ints
    today: Floats  # scratch: current prices
    costs: Floats  # scratch: 0, and then running sums over a menu's uses
    bends: Floats  # scratch: see distance.py
    used: Floats  # scratch: this period's consumption, zero between periods
    chosen: Ints  # scratch: the options picked, best first
    shop: Any  # None for menus, so that numba compiles nothing for assortments


class Trace(NamedTuple):
    """Where a run writes its history. Arrays with no rows are not written."""

    actions: Ints  # (arrivals, picks)
    prices: Floats  # (watched periods, resources)
    gauges: Floats  # (watched periods, 3): step, theta, Phi


class Mode(NamedTuple):
    """How a run moves its prices, and what it keeps track of."""

    entropy: bool = False  # the reference function; otherwise Euclidean, with `State.weight`
    self_tuning: bool = False  # the step is theta / sqrt(Phi) in every period
    watch: int = 0  # every so many periods update theta and go into the trace; none for 0
    origin: int = 0  # the period from which those are counted
    fill: bool = False  # an assortment is full whatever its margins, or else empty
    steered: bool = False  # the prices are set from outside, before each request
    learning: bool = False  # the step is in the units of `State.unit`
    weighted: bool = False  # the reference function, which `State.weight` follows while learning


class Progress(NamedTuple):
    """How far a run has come."""

    time: int = 0
    arrival: int = 0  # the next one
    step: float = 0.0
    reward: float = 0.0
    theta: float = 0.0
    phi: float = 0.0


# A `Progress` as a compiled function returns it: see `compiled`.
Reached = tuple[int, int, float, float, float, float]


class Now(NamedTuple):
    """A period, its request, and what it takes to work out the prices then."""

    time: int
    arrival: int
    step: float
    entropy: bool


# Indices are unsigned, which saves numba a test for negatives, but -1 has to mean "none".
signed = cast(Callable[[int], int], np.int64)
index = cast(Callable[[int], int], np.uint32)


@compiled
def moved(price: float, push: float, entropy: bool) -> float:
    """The mirror step in closed form."""
    if entropy:
        return min(price * math.exp(min(push, 700.0)), 1e300)
    return max(price + push, 0.0)


@inlined
def price_of(state: State, j: int, now: Now) -> float:
    fall = now.step * state.weight[j] * state.rate[j] * (now.time - state.since[j])
    return moved(state.anchor[j], -fall, now.entropy)


@compiled
def settle(state: State, now: Now) -> None:
    """Bring every anchor up to now, as must happen before the step changes."""
    for j in range(len(state.anchor)):
        state.anchor[j] = price_of(state, index(j), now)
        state.since[j] = now.time


@inlined
def fits(state: State, j: int, amount: float) -> bool:
    return bool(state.spent[j] + amount <= state.limit[j])


@inlined
def could_fit(requests: Requests, state: State, option: int) -> bool:
    """Whether this action of a menu would fit if nothing had been spent."""
    within = True
    for use in range(requests.first_use[option], requests.first_use[option + 1]):
        within &= requests.amounts[use] <= state.limit[requests.resources[use]]
    return within
