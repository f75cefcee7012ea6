"""How an instance stores its requests: in flat tables, which the engine can read."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bothworlds.arguments import Floats, Indices, Ints, spans

_SORTED_AT_ONCE = 4096
_LISTED_AT_ONCE = 2**20
_LONG_ROW = 128  # candidates of one customer, on average


class Shelves(NamedTuple):
    """Products in groups, from the dearest to the cheapest. Short rows of candidates need none."""

    products: Indices  # (shelves, places); a shelf with room left repeats a product
    of_product: Indices
    first_option: Indices  # (kinds, shelves + 1)
    likeliest: Floats  # (kinds, shelves): the largest probability, or 0


_NONE = np.empty((0, 0), np.uint32)
NO_SHELVES = Shelves(_NONE, _NONE.ravel(), _NONE, np.empty((0, 0)))


class Requests(NamedTuple):
    """An arrival sequence. Each kind of request is stored once, as a run of options.

    An option is one action of a menu, or one candidate product of an assortment.
    """

    periods: Ints  # per arrival, never descending, from 0; periods left out are idle
    kinds: Ints  # per arrival
    first_option: Indices  # per kind, and one past the end
    peak_reward: Floats  # per kind: no action earns more
    peak_use: Floats  # per kind: no action uses more of any resource
    rewards: Floats  # per option; in an assortment, its best over all days
    first_use: Indices  # per option, and one past the end
    resources: Indices  # per use
    amounts: Floats  # per use; in an assortment, the purchase probability
    width: int  # how many resources there are
    picks: int  # how many options one action may hold
    price_lists: Floats  # (days, products); no rows for menus
    days: Ints  # per arrival of an assortment
    draws: Floats  # (arrivals, picks) uniform numbers; no rows for expected purchases
    shelves: Shelves = NO_SHELVES


def menu_tables(
    sizes: Ints, rewards: Floats, use: sparse.csr_array, periods: Ints, kinds: Ints
) -> Requests:
    """Menus of `sizes` actions each; `rewards` and the rows of `use` list all their actions."""
    first_option = _offsets(sizes)
    first_use = use.indptr.astype(np.uint32)
    return Requests(
        periods=periods,
        kinds=kinds,
        first_option=first_option,
        peak_reward=_per_run(np.maximum, rewards, first_option),
        peak_use=_per_run(np.maximum, use.data, first_use[first_option]),
        rewards=rewards,
        first_use=first_use,
        resources=use.indices.astype(np.uint32),
        amounts=use.data,
        width=int(use.shape[1]),
        picks=1,
        price_lists=np.empty((0, 0)),
        days=np.empty(0, np.int64),
        draws=np.empty((0, 0)),
    )


def merged_menu_tables(
    sizes: Ints, rewards: Floats, use: sparse.csr_array, periods: Ints
) -> Requests:
    """One menu for each period, with identical menus stored once."""
    first_option = _offsets(sizes)
    starts = first_option[:-1].astype(np.int64)
    positions = np.arange(len(rewards)) - np.repeat(starts, sizes)
    use_keys = _per_run(np.add, _scramble(use.data, use.indices), use.indptr.astype(np.uint32))
    option_keys = _scramble(_scramble(rewards, 0) + use_keys * np.uint64(3), positions)
    _, firsts, groups = np.unique(
        _per_run(np.add, option_keys, first_option), return_index=True, return_inverse=True
    )
    model = firsts[groups]
    if len(firsts) < len(sizes) and np.array_equal(sizes[model], sizes):
        twins = spans(starts[model], sizes)
        # Equal keys only suggest equal menus; after a collision, every menu is kept.
        if np.array_equal(rewards[twins], rewards) and (use[twins] != use).nnz == 0:
            kept = np.sort(firsts)
            options = spans(starts[kept], sizes[kept])
            kinds = np.searchsorted(kept, model)
            return menu_tables(sizes[kept], rewards[options], use[options], periods, kinds)
    return menu_tables(sizes, rewards, use, periods, np.arange(len(sizes)))


def assortment_tables(
    probabilities: sparse.csr_array,
    price_lists: Floats,
    size: int,
    periods: Ints,
    kinds: Ints,
    days: Ints,
    draws: Floats,
) -> Requests:
    """Candidates are sorted so that a scan meets likely winners first: by shelf and then by
    probability, or with no shelves by their best reward."""
    first_option, top_prices = probabilities.indptr.astype(np.uint32), price_lists.max(axis=0)
    ceilings = probabilities.data * top_prices[probabilities.indices]
    shelves = _shelves(top_prices, probabilities.shape[0], len(ceilings))
    order = np.empty(len(ceilings), np.uint32)
    peak_reward = np.zeros(probabilities.shape[0])
    # Some kinds at a time, since one long sort is several times slower and larger.
    cuts = np.searchsorted(first_option, np.arange(0, len(order), _SORTED_AT_ONCE))
    for low, high in pairwise(np.unique([*cuts, len(first_option) - 1])):
        start, stop = first_option[low], first_option[high]
        kind = np.repeat(np.arange(low, high), np.diff(probabilities.indptr[low : high + 1]))
        order[start:stop] = start + np.lexsort((-ceilings[start:stop], kind))
        leading = np.arange(start, stop) - probabilities.indptr[kind] < size
        offsets = first_option[low : high + 1] - start
        peak_reward[low:high] = _per_run(np.add, ceilings[order[start:stop]] * leading, offsets)
        if len(shelves.products):
            order[start:stop] = start + _shelve(shelves, probabilities, low, high)
    peak_use = _per_run(np.maximum, probabilities.data, first_option)
    return Requests(
        periods=periods,
        kinds=kinds,
        first_option=first_option,
        peak_reward=peak_reward,
        peak_use=np.ceil(peak_use) if len(draws) else peak_use,
        rewards=ceilings[order],
        first_use=np.arange(len(order) + 1, dtype=np.uint32),
        resources=probabilities.indices[order].astype(np.uint32),
        amounts=probabilities.data[order],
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


def _shelve(shelves: Shelves, probabilities: sparse.csr_array, low: int, high: int) -> Ints:
    """Fill in the rows of these kinds, and return the order of their candidates."""
    ends, count = probabilities.indptr[low : high + 1], len(shelves.products)
    chances = probabilities.data[ends[0] : ends[-1]]
    cells = np.repeat(np.arange(high - low) * count, np.diff(ends))
    cells += shelves.of_product[probabilities.indices[ends[0] : ends[-1]]]
    order = np.lexsort((-chances, cells))
    offsets = _offsets(np.bincount(cells, minlength=(high - low) * count))
    shelves.likeliest[low:high] = _per_run(np.maximum, chances[order], offsets).reshape(-1, count)
    shelves.first_option[low:high, :-1] = ends[0] + offsets[:-1].reshape(-1, count)
    shelves.first_option[low:high, -1] = ends[1:]
    return order


def some_arrivals(requests: Requests, part: slice) -> Requests:
    return requests._replace(
        periods=requests.periods[part],
        kinds=requests.kinds[part],
        days=requests.days[part],
        draws=requests.draws[part],
    )


def divided_menus(requests: Requests, reward: float, resources: Floats) -> Requests:
    """With every reward divided by one number, and every use by its resource's."""
    amounts = requests.amounts / resources[requests.resources]
    return requests._replace(
        rewards=requests.rewards / reward,
        peak_reward=requests.peak_reward / reward,
        amounts=amounts,
        peak_use=_per_run(np.maximum, amounts, requests.first_use[requests.first_option]),
    )


def crowded(requests: Requests) -> bool:
    """Whether some period has several requests."""
    return bool((requests.periods[1:] == requests.periods[:-1]).any())


def largest_in_a_period(requests: Requests) -> Floats:
    """Of menus: the most that one period's requests can use of each resource, and then earn."""
    kinds, width = len(requests.peak_use), requests.width
    if not crowded(requests):  # nothing to sort or add up
        arrives = np.bincount(requests.kinds, minlength=kinds) > 0
        offered = np.repeat(arrives, np.diff(requests.first_use[requests.first_option]))
        largest_use = np.zeros(width)
        np.maximum.at(largest_use, requests.resources, requests.amounts * offered)
        return np.append(largest_use, requests.peak_reward[arrives].max(initial=0))
    uses = use_matrix(requests).tocoo()
    kind = np.repeat(np.arange(kinds), np.diff(requests.first_option))[uses.row]
    cells, cell = np.unique(kind * width + uses.col, return_inverse=True)
    most = np.zeros(len(cells))
    np.maximum.at(most, cell, uses.data)
    by_kind = sparse.csr_array((most, np.divmod(cells, width)), (kinds, width))
    busy = np.cumsum(np.diff(requests.periods, prepend=-1) > 0)  # row 0 stays empty
    shape = len(busy) + 1, kinds
    counts = sparse.csr_array((np.ones(len(busy)), (busy, requests.kinds)), shape)
    largest_use = (counts @ by_kind).max(axis=0).toarray().ravel()
    return np.append(largest_use, (counts @ requests.peak_reward).max())


def sparse_rows(dense: Floats) -> sparse.csr_array:
    """As scipy would make them, but several times as fast for a table with no zeros."""
    if not dense.all():
        return sparse.csr_array(dense)
    rows, width = dense.shape
    columns = np.tile(np.arange(width), rows)
    return sparse.csr_array((dense.ravel(), columns, np.arange(rows + 1) * width), dense.shape)


def use_matrix(requests: Requests) -> sparse.csr_array:
    """The (options, resources) table of consumption."""
    parts = requests.amounts, requests.resources.view(np.int32), requests.first_use.view(np.int32)
    return sparse.csr_array(parts, shape=(len(requests.rewards), requests.width))


def smallest_uses(requests: Requests) -> Floats:
    """For each resource, the least that an action on offer takes when it takes some; else 0."""
    on_sale, keys = np.ones((1, requests.width), bool), requests.kinds
    if not requests.price_lists.all():
        on_sale = requests.price_lists > 0
        packed = np.packbits(on_sale, axis=1)
        rows = packed.view(f"V{packed.shape[1]}").ravel()
        _, firsts, alike = np.unique(rows, return_index=True, return_inverse=True)
        on_sale, keys = on_sale[firsts], keys * len(firsts) + alike[requests.days]
    arriving = np.unique(keys) if len(on_sale) > 1 else np.flatnonzero(np.bincount(keys))
    kinds, ranges = np.divmod(arriving, len(on_sale))
    first = requests.first_use[requests.first_option].astype(np.int64)
    sizes, smallest = np.diff(first)[kinds], np.full(requests.width, np.inf)
    if len(kinds) == len(requests.peak_use) and on_sale.all():
        np.minimum.at(smallest, requests.resources, requests.amounts)
    else:
        ever_on_sale = on_sale[np.unique(ranges)].any(axis=0)
        for part in np.array_split(np.arange(len(kinds)), sizes.sum() // _LISTED_AT_ONCE + 1):
            uses = spans(first[kinds[part]], sizes[part])
            uses = uses[on_sale[np.repeat(ranges[part], sizes[part]), requests.resources[uses]]]
            np.minimum.at(smallest, requests.resources[uses], requests.amounts[uses])
            if len(requests.draws) and np.isfinite(smallest[ever_on_sale]).all():
                break  # a sampled purchase takes one unit, so any one offer settles it
    return np.where(np.isinf(smallest), 0.0, 1.0 if len(requests.draws) else smallest)


def _offsets(sizes: Ints) -> Indices:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.uint32)


def _per_run(combine: np.ufunc, values: np.ndarray, offsets: Indices) -> np.ndarray:
    """Combine each run of values; an empty run gives 0."""
    filled = offsets[1:] > offsets[:-1]
    if len(values) == len(filled) and filled.all():
        return values  # one value in each run
    result = np.zeros(len(filled), values.dtype)
    if filled.any():
        result[filled] = combine.reduceat(values, offsets[:-1][filled].astype(np.int64))
    return result


def _scramble(values: np.ndarray, salt: np.ndarray | int) -> np.ndarray:
    """A 64-bit key for each (value, salt) pair, by the SplitMix64 finaliser."""
    keys = values.view(np.uint64) + (np.atleast_1d(salt).astype(np.uint64) + np.uint64(1)) * (
        np.uint64(0x9E3779B97F4A7C15)
    )
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        keys = (keys ^ (keys >> np.uint64(shift))) * np.uint64(factor)
    mixed: np.ndarray = keys ^ (keys >> np.uint64(31))
    return mixed
