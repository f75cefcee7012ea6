"""Store a shop's candidates so that a scan meets likely winners first: by shelf and then by
probability, or with no shelves by their best reward."""

import math
from itertools import pairwise

import numpy as np
from scipy import sparse

from bothworlds.arguments import Floats, Ints
from bothworlds.request_tables import NO_SHELVES, Requests, Shelves, per_run

_SORTED_AT_ONCE = 2**14  # one long sort is several times slower and larger
_LONG_ROW = 128  # candidates of one customer, on average


def assortment_tables(
    probabilities: sparse.csr_array,
    price_lists: Floats,
    size: int,
    periods: Ints,
    kinds: Ints,
    days: Ints,
    draws: Floats,
) -> Requests:
    """It takes `probabilities` over, and sorts it in place."""
    first_option, top_prices = probabilities.indptr.astype(np.uint32), price_lists.max(axis=0)
    chances, products = probabilities.data, probabilities.indices.astype(np.int32, copy=False)
    shelves = _shelves(top_prices, probabilities.shape[0], len(chances))
    count, ceilings = max(len(shelves.products), 1), np.empty(len(chances))
    peak_reward = np.zeros(probabilities.shape[0])
    cuts = np.searchsorted(first_option, np.arange(0, len(chances), _SORTED_AT_ONCE))
    for low, high in pairwise(np.unique([*cuts, len(first_option) - 1])):
        ends, part = first_option[low : high + 1], slice(first_option[low], first_option[high])
        cells, prices = (
            np.repeat(np.arange(high - low) * count, np.diff(ends)),
            top_prices.take(products[part]),
        )
        merit = chances[part] if count > 1 else chances[part] * prices
        if count > 1:
            cells += shelves.of_product.take(products[part])
        order = _in_order(cells, merit)
        chances[part], products[part] = chances[part].take(order), products[part].take(order)
        np.multiply(chances[part], prices.take(order), out=ceilings[part])
        if count == 1:
            leading = np.arange(ends[0], ends[-1]) - ends.take(cells) < size
            peak_reward[low:high] = per_run(np.add, ceilings[part] * leading, ends - ends[0])
        else:
            for kind, row in enumerate(np.split(ceilings[part], ends[1:-1] - ends[0]), low):
                peak_reward[kind] = np.sort(row)[-size:].sum()
            starts = np.searchsorted(cells.take(order), np.arange((high - low) * count + 1))
            likeliest = per_run(np.maximum, chances[part], starts)
            shelves.likeliest[low:high] = likeliest.reshape(-1, count)
            shelves.first_option[low:high, :-1] = ends[0] + starts[:-1].reshape(-1, count)
            shelves.first_option[low:high, -1] = ends[1:]
    peak_use = per_run(np.maximum, chances, first_option)
    return Requests(
        periods=periods,
        kinds=kinds,
        first_option=first_option,
        peak_reward=peak_reward,
        peak_use=np.ceil(peak_use) if len(draws) else peak_use,
        rewards=ceilings,
        first_use=np.arange(len(chances) + 1, dtype=np.uint32),
        resources=products.view(np.uint32),
        amounts=chances,
        width=int(probabilities.shape[1]),
        picks=size,
        price_lists=price_lists,
        days=days,
        draws=draws,
        shelves=shelves,
    )


def _shelves(top_prices: Floats, kinds: int, candidates: int) -> Shelves:
    """With each product in its place, and the kinds' tables still to fill."""
    if (row := candidates // max(kinds, 1)) < _LONG_ROW:
        return NO_SHELVES
    # More shelves have tighter bounds, but opening one costs as much as many candidates.
    places = math.ceil(len(top_prices) / math.ceil(math.sqrt(row) / 4))
    by_price = np.argsort(-top_prices, kind="stable").astype(np.uint32)
    products = np.pad(by_price, (0, -len(by_price) % places), "edge").reshape(-1, places)
    of_product = (np.argsort(by_price) // places).astype(np.uint32)
    starts = np.zeros((kinds, len(products) + 1), np.uint32)
    return Shelves(products, of_product, starts, np.zeros((kinds, len(products))))


def _in_order(cells: Ints, merit: Floats) -> Ints:
    """As `np.lexsort((-merit, cells))`, but ten times as fast. One whole number holds the cell,
    the merit's leading bits and the place, and NumPy sorts those with vector instructions."""
    places, spare = len(cells).bit_length(), 63 - int(cells.max(initial=0)).bit_length()
    leading = (~merit.view(np.int64) & (2**63 - 1)) >> (63 - spare + places)
    keys = np.sort((cells << spare) | (leading << places) | np.arange(len(cells)))
    order: Ints = keys & (2**places - 1)
    if (close := np.flatnonzero(np.diff(keys >> places) == 0)).size:  # the other bits decide
        close = np.union1d(close, close + 1)
        order[close] = order[close][np.lexsort((-merit[order[close]], keys[close] >> places))]
    return order
