"""What the loop works on, and how a price follows from it.

Prices are lazy. While a resource goes unused its price falls along a known curve, so we keep
the price as of its last use (`anchor`, `since`) and work out today's when somebody asks.
Idle periods and untouched resources then cost nothing.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from bothworlds._arrays import Floats, Indices, Ints
from bothworlds._loop.compiling import compiled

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
    moments: Floats  # this and the next are what Paced remembers, and empty otherwise
    pacing: Floats
    today: Floats  # scratch: current prices
    best_case: Floats  # scratch: see `survey`
    used: Floats  # scratch: this period's consumption, zero between periods
    chosen: Ints  # scratch: the options picked, best first
    margins: Floats  # scratch: their margins


class Trace(NamedTuple):
    """Where a run writes its history. Arrays with no rows are not written."""

    actions: Ints  # (arrivals, picks)
    prices: Floats  # (watched periods, resources)
    gauges: Floats  # (watched periods, 3): step, theta, Phi


# Indices are unsigned, which saves numba a test for negatives, but -1 has to mean "none".
signed = cast(Callable[[int], int], np.int64)


@compiled
def moved(price: float, push: float, entropy: bool) -> float:
    """The mirror step in closed form."""
    if entropy:
        return min(price * math.exp(min(push, 700.0)), 1e300)
    return max(price + push, 0.0)


@compiled
def price_of(state: State, j: int, t: int, step: float, entropy: bool) -> float:
    fall = step * state.weight[j] * state.rate[j] * (t - state.since[j])
    return moved(state.anchor[j], -fall, entropy)


@compiled
def settle(state: State, t: int, step: float, entropy: bool) -> None:
    """Bring every anchor up to period t, as must happen before the step changes."""
    for j in range(len(state.anchor)):
        state.anchor[j] = price_of(state, j, t, step, entropy)
        state.since[j] = t


@compiled
def fits(state: State, j: int, amount: float) -> bool:
    return bool(state.spent[j] + amount <= state.limit[j])
