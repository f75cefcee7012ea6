"""How an instance stores its requests: in flat tables, which the engine can read."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from bothworlds.arguments import Floats, Indices, Ints, spans

_LISTED_AT_ONCE = 2**20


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
    first_option = offsets_of(sizes)
    first_use = use.indptr.astype(np.uint32)
    return Requests(
        periods=periods,
        kinds=kinds,
        first_option=first_option,
        peak_reward=per_run(np.maximum, rewards, first_option),
        peak_use=per_run(np.maximum, use.data, first_use[first_option]),
        rewards=rewards,
        first_use=first_use,
        resources=use.indices.astype(np.int32, copy=False).view(np.uint32),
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
    first_option = offsets_of(sizes)
    starts = first_option[:-1].astype(np.int64)
    # Equal menus have equal keys, and unequal ones hardly ever.
    weights = np.random.PCG64(0).random_raw(use.shape[1] + sizes.max(initial=0)) | 1
    keys = (
        sparse.csr_array((_folded(use.data), use.indices, use.indptr), use.shape)
        @ weights[: use.shape[1]]
    )
    keys += _folded(rewards)
    keys *= weights.take(spans(np.full(len(sizes), use.shape[1]), sizes))
    keys = per_run(np.add, keys, first_option)
    distinct = np.sort(keys)  # np.unique is many times slower on whole numbers
    distinct = np.append(distinct[:1], distinct[1:][distinct[1:] != distinct[:-1]])
    if len(distinct) == len(sizes):
        return menu_tables(sizes, rewards, use, periods, np.arange(len(sizes)))
    own, groups = np.arange(len(sizes)), np.searchsorted(distinct, keys)
    firsts = np.full(len(distinct), len(sizes))
    np.minimum.at(firsts, groups, own)
    model = np.where(sizes[firsts[groups]] == sizes, firsts[groups], own)
    twins = spans(starts[model], sizes)
    differs = (rewards[twins] != rewards) | (np.diff((use[twins] != use).indptr) > 0)
    model = np.where(per_run(np.logical_or, differs, first_option), own, model)
    kept = model == own
    options, kinds = spans(starts[kept], sizes[kept]), (np.cumsum(kept) - 1)[model]
    return menu_tables(sizes[kept], rewards[options], use[options], periods, kinds)


def _folded(values: Floats) -> np.ndarray:
    """Their bits, with the high half mixed into the low one, which is 0 in round numbers."""
    folded: np.ndarray = values.view(np.uint64) >> 32
    folded ^= values.view(np.uint64)
    return folded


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
        peak_use=per_run(np.maximum, amounts, requests.first_use[requests.first_option]),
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
    """As scipy would make them, but ten times as fast."""
    from bothworlds.engine import passes

    amounts, columns = np.empty(dense.size), np.empty(dense.size, np.int32)
    ends = np.zeros(len(dense) + 1, np.int32 if dense.size < 2**31 else np.int64)
    passes.compress(np.ascontiguousarray(dense), amounts, columns, ends)
    for array in amounts, columns:
        array.resize(ends[-1], refcheck=False)
    return sparse.csr_array((amounts, columns, ends), dense.shape)


def use_matrix(requests: Requests) -> sparse.csr_array:
    """The (options, resources) table of consumption."""
    parts = requests.amounts, requests.resources.view(np.int32), requests.first_use.view(np.int32)
    return sparse.csr_array(parts, shape=(len(requests.rewards), requests.width))


def smallest_uses(requests: Requests) -> Floats:
    """For each resource, the least that an action on offer takes when it takes some; else 0."""
    from bothworlds.engine import passes

    on_sale, keys = np.ones((1, requests.width), bool), requests.kinds
    smallest = np.full(requests.width, np.inf)
    if not requests.price_lists.all():
        on_sale = requests.price_lists > 0
        packed = np.packbits(on_sale, axis=1)
        rows = packed.view(f"V{packed.shape[1]}").ravel()
        _, firsts, alike = np.unique(rows, return_index=True, return_inverse=True)
        on_sale, keys = on_sale[firsts], keys * len(firsts) + alike[requests.days]
    if on_sale.all() and np.bincount(keys, minlength=len(requests.peak_use)).all():
        passes.lower(smallest, requests.resources, requests.amounts)
    else:
        kinds, ranges = np.divmod(np.unique(keys), len(on_sale))
        starts, ends = (requests.first_use[requests.first_option[kinds + k]] for k in (0, 1))
        starts, sizes = starts.astype(np.int64), (ends - starts).astype(np.int64)
        ever_on_sale = on_sale[np.unique(ranges)].any(axis=0)
        for part in np.array_split(np.arange(len(kinds)), sizes.sum() // _LISTED_AT_ONCE + 1):
            uses = spans(starts[part], sizes[part])
            uses = uses[on_sale[np.repeat(ranges[part], sizes[part]), requests.resources[uses]]]
            passes.lower(smallest, requests.resources[uses], requests.amounts[uses])
            if len(requests.draws) and np.isfinite(smallest[ever_on_sale]).all():
                break  # a sampled purchase takes one unit, so any one offer settles it
    return np.where(np.isinf(smallest), 0.0, 1.0 if len(requests.draws) else smallest)


def offsets_of(sizes: Ints) -> Indices:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.uint32)


def per_run(combine: np.ufunc, values: np.ndarray, offsets: Indices | Ints) -> np.ndarray:
    """Combine each run of values; an empty run gives 0."""
    filled = offsets[1:] > offsets[:-1]
    if len(values) == len(filled) and filled.all():
        return values  # one value in each run
    result = np.zeros(len(filled), values.dtype)
    if filled.any():
        result[filled] = combine.reduceat(values, offsets[:-1][filled].astype(np.int64))
    return result
