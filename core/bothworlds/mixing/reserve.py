"""The shield's loop. It takes a proposal if what has been earned still covers the reserve: the most
that the experts can yet earn from stock which we lack. ours.py states it plainly."""

import math
from typing import NamedTuple

from bothworlds.arguments import Floats, Ints
from bothworlds.engine.jit import compiled, inlined
from bothworlds.engine.menus import affordable
from bothworlds.engine.state import Progress, Reached, State, index, signed
from bothworlds.mixing.rounding import Engine, take
from bothworlds.request_tables import Requests

# The reward above the promise; the requests of the last period that had any, and the most in one.
SURPLUS, OVERRULED, PERIOD, COUNT, CROWD = TOTALS = range(5)
_TIE = 1e-9  # in largest uses, or as a share of the rewards in question


class Ledger(NamedTuple):
    horizon: int
    weights: Floats
    robust: float  # if not 0, the last expert's weight is this over α*
    largest_use: Floats
    best_sale: Floats  # the most that so much of a resource can earn
    totals: Floats
    stocks: Floats  # (experts, resources)
    claims: Floats  # scratch, (resources, 3): the usable stocks' mean, variance and sum


@compiled
def shield(
    engine: Engine, ledger: Ledger, proposals: Ints, progress: Progress, stop: int
) -> Reached:
    """`proposals` has a row for each expert, and then that of the policy."""
    requests, state, _ = engine
    arrival, reward, totals = progress.arrival, progress.reward, ledger.totals
    while arrival < len(requests.periods) and requests.periods[arrival] < stop:
        period, kind = requests.periods[arrival], requests.kinds[arrival]
        totals[COUNT] = totals[COUNT] * (period == totals[PERIOD]) + 1
        totals[PERIOD], totals[CROWD] = period, max(totals[CROWD], totals[COUNT])
        left = (ledger.horizon - period) * totals[CROWD] - totals[COUNT]
        first, owed = signed(requests.first_option[kind]), 0.0
        for k in range(len(ledger.weights)):
            if proposals[k, arrival] >= 0:
                option = first + proposals[k, arrival]
                for use in range(requests.first_use[option], requests.first_use[option + 1]):
                    ledger.stocks[k, requests.resources[use]] -= requests.amounts[use]
        held = reserve(state, ledger, left)
        for k in range(len(ledger.weights)):
            if proposals[k, arrival] >= 0:
                owed += ledger.weights[k] * requests.rewards[first + proposals[k, arrival]]
        tie = _TIE * (requests.peak_reward[kind] + held)

        proposed = _option(first, proposals[-1, arrival])
        best, gain = proposed, _gain(requests, state, ledger, proposed, left)
        if totals[SURPLUS] - owed - held + gain < -tie:
            best, gain = -1, 0.0
            for k in range(len(ledger.weights)):
                advised = _option(first, proposals[k, arrival])
                rival = _gain(requests, state, ledger, advised, left)
                if rival > gain + tie:
                    best, gain = advised, rival
        totals[OVERRULED] += best != proposed
        earned = take(engine, arrival, best)
        # Only a change of budget or a request beyond what we were told leaves a gap to write off.
        totals[SURPLUS] = max(totals[SURPLUS] - owed, held - gain) + earned
        arrival, reward = arrival + 1, reward + earned
    return stop, arrival, 0.0, reward, 0.0, 0.0


@compiled
def reserve(state: State, ledger: Ledger, left: float) -> float:
    """With at most `left` requests to come. It also brings the weights and claims up to date."""
    sizes, weights, held = ledger.largest_use, ledger.weights, 0.0
    if ledger.robust > 0:
        share = 1.0
        for j in range(len(sizes)):
            if sizes[j] > 0:
                share = min(share, state.rate[j] / (sizes[j] * ledger.totals[CROWD]))
        weights[-1] = ledger.robust * share
    for j in range(len(sizes)):
        mean = variance = total = 0.0
        for k in range(len(weights) if sizes[j] > 0 else 0):
            usable = max(min(ledger.stocks[k, j] / sizes[j], left), 0.0)
            mean += weights[k] * usable
            variance += weights[k] * (1 - weights[k]) * usable
            total += usable
        ledger.claims[j, 0], ledger.claims[j, 1], ledger.claims[j, 2] = mean, variance, total
        held += _held(state, ledger, index(j), 0.0, left)
    return held


@inlined
def _option(first: int, place: int) -> int:
    return first + place if place >= 0 else -1


@inlined
def _gain(requests: Requests, state: State, ledger: Ledger, option: int, left: float) -> float:
    """Its reward, less what it adds to the reserve."""
    if option < 0:
        return 0.0
    if not affordable(requests, state, option):
        return -math.inf
    gain: float = requests.rewards[option]
    for use in range(requests.first_use[option], requests.first_use[option + 1]):
        j, amount = requests.resources[use], requests.amounts[use]
        gain -= _held(state, ledger, j, amount, left) - _held(state, ledger, j, 0.0, left)
    return gain


@inlined
def _held(state: State, ledger: Ledger, j: int, sold: float, left: float) -> float:
    """One resource's part of the reserve, after so much of it is sold."""
    mean, variance, total = ledger.claims[j, 0], ledger.claims[j, 1], ledger.claims[j, 2]
    stock = (state.limit[j] - state.spent[j] - sold) / ledger.largest_use[j]
    if total == 0 or stock >= min(total, left) - _TIE:
        return 0.0
    gap = mean - stock + 1
    low = max(math.floor(math.sqrt(gap * gap + variance)), 1)
    for c in (low, low + 1):
        mean = min(mean, (max(gap + c, 0.0) ** 2 + variance) / (4 * c))
    return float(ledger.best_sale[j] * mean)
