"""What each resource's last units are worth, by a dynamic programme over the earlier requests.

Each resource is solved alone, with the others at their LP prices. Going back through a request
of probability p, the value of a stock x grows by p (bid - the worth of the units that it takes)+.
"""

import math
from typing import NamedTuple

import numpy as np

from bothworlds.arguments import Floats, Ints
from bothworlds.engine.compiling import compiled
from bothworlds.hindsight.packing import Packing
from bothworlds.paced.history import History

LEVELS = 128  # how many units count as the last
COPIES = 4  # with fewer paths than this, each request is split up, so that none is certain


class Bids(NamedTuple):
    """Each use of a resource by an option, in groups of one kind of request and one resource."""

    first_group: Ints  # per kind, and one past the end
    first_bid: Ints  # per group, and one past the end
    resources: Ints  # this and the rest are per bid
    amounts: Floats
    rewards: Floats
    values: Floats  # the reward, less the other resources' cost and the margin that is given up


def bids_of(packing: Packing, prices: Floats) -> Bids:
    margins = packing.margins(prices)
    ranking = np.lexsort((-margins, packing.group))  # within each kind, the best option first
    margins = np.append(margins[ranking], 0.0)  # -1 then picks declining
    first_option = np.searchsorted(packing.group, np.arange(len(packing.room) + 1))
    uses = packing.use[ranking].tocoo()
    order = np.lexsort((uses.row, uses.col, packing.group[uses.row]))
    option, resource, amount = uses.row[order], uses.col[order].astype(np.int64), uses.data[order]
    kind = packing.group[option]
    opens = np.diff(kind * len(prices) + resource, prepend=-1) > 0
    starts, group = np.flatnonzero(opens), np.cumsum(opens) - 1

    # A bid displaces the last option that would be picked if none used this resource.
    others_ahead = option - first_option[kind] - (np.arange(len(option)) - starts[group])
    ours_ahead = np.bincount(group[others_ahead < packing.picks], minlength=len(starts))
    rival = first_option[kind] + packing.picks - 1 + ours_ahead[group]
    given_up = np.maximum(margins[np.where(rival < first_option[kind + 1], rival, -1)], 0)
    return Bids(
        first_group=np.searchsorted(kind[starts], np.arange(len(first_option))),
        first_bid=np.append(starts, len(option)),
        resources=resource,
        amounts=amount,
        rewards=packing.rewards[ranking][option],
        values=margins[option] + prices[resource] * amount - given_up,
    )


def worth_of_units(history: History, bids: Bids, unit: Floats, paths: float, levels: int) -> Floats:
    """(steps + 1, resources, levels): the price at which to give up the first, second, ... unit."""
    copies = math.ceil(COPIES / paths)
    size = unit[bids.resources]
    chance = np.minimum(1 / (paths * copies), size / bids.amounts)  # of taking one unit, at most 1
    scaled = bids._replace(values=bids.values * chance / size, amounts=bids.amounts * chance / size)
    worth = np.zeros((history.steps + 1, len(unit), levels))
    first_arrival = np.searchsorted(history.step_of, np.arange(history.steps + 1))
    for step in reversed(range(history.steps)):
        worth[step] = worth[step + 1]
        kinds = history.kind_of[first_arrival[step] : first_arrival[step + 1]]
        _go_back(worth[step], scaled, np.tile(kinds[::-1], copies))
    return worth


@compiled
def _go_back(worth: Floats, bids: Bids, kinds: Ints) -> None:
    for kind in kinds:
        for group in range(bids.first_group[kind], bids.first_group[kind + 1]):
            first, last = bids.first_bid[group], bids.first_bid[group + 1]
            j, below = bids.resources[first], 0.0
            for level in range(worth.shape[1]):
                gain = 0.0
                for bid in range(first, last):
                    gain = max(gain, bids.values[bid] - bids.amounts[bid] * worth[j, level])
                worth[j, level] += gain - below
                below = gain
