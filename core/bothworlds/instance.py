"""An instance of online resource allocation: a horizon, a budget and a sequence of requests."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral, Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from bothworlds.arguments import Floats, Ints, check_count, non_negative, read_only, whole_numbers
from bothworlds.assortment_tables import assortment_tables
from bothworlds.labels import Names, by_position, check_rows, in_order, names_of, shared_names
from bothworlds.request_tables import (
    Requests,
    crowded,
    menu_tables,
    merged_menu_tables,
    smallest_uses,
    some_arrivals,
    sparse_rows,
)

Menu = Iterable[tuple[float, Sequence[float] | Mapping[int, float]]]


@dataclass(frozen=True, eq=False)
class Instance:
    """A horizon, a budget and a sequence of requests.

    Build one with `from_arrays`, `from_menus`, `from_rows` or `from_assortments`. Declining is
    always possible and is never listed. An instance cannot be changed: for another budget, use
    `dataclasses.replace(instance, budget=...)`.

    Attributes:
        horizon: The number of periods, T.
        budget: The amount of each resource for the whole horizon.
    """

    horizon: int
    budget: Floats
    _requests: Requests = field(repr=False)
    _names: Names = field(default=(), repr=False, kw_only=True)  # of the resources, if known

    def __post_init__(self) -> None:
        budget = budget_vector(in_order("budget", self.budget, self._names))
        if len(budget) != self._requests.width:
            raise ValueError(f"budget lists {len(budget)} resource(s), not {self._requests.width}")
        # Its LP is remembered, and would not follow an edit.
        object.__setattr__(self, "budget", read_only(budget))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, budget=read_only(state["budget"]))

    @classmethod
    def from_arrays(
        cls,
        rewards: ArrayLike,
        consumption: ArrayLike,
        budget: ArrayLike,
        *,
        arrivals: ArrayLike | None = None,
    ) -> "Instance":
        """Build an instance in which every request offers K actions.

        Args:
            rewards: Each action's reward, with shape (requests, K).
            consumption: Each action's use of each resource, with shape (requests, K, m).
            budget: The amount of each resource.
            arrivals: For each period, the index of the request that arrives, or -1 for none. By
                default request t arrives in period t.
        """
        names = shared_names({"budget": budget, "consumption": consumption})
        table = non_negative("rewards", rewards, "periods", "actions")
        use = non_negative("consumption", consumption, "periods", "actions", "resources", copy=None)
        budget = budget_vector(budget)
        if use.shape != (*table.shape, len(budget)):
            raise ValueError(
                f"consumption has shape {use.shape}, but rewards and budget "
                f"call for {(*table.shape, len(budget))}"
            )
        sizes = np.full(len(table), table.shape[1])
        rows = sparse_rows(use.reshape(-1, len(budget)))
        return cls._of_menus(sizes, table.ravel(), rows, budget, arrivals, names)

    @classmethod
    def from_menus(
        cls, menus: Iterable[Menu], budget: ArrayLike, *, arrivals: ArrayLike | None = None
    ) -> "Instance":
        """Build an instance from menus of any lengths.

        Args:
            menus: For each request, a list of (reward, consumption) pairs, which is empty for an
                idle period. Consumption is a vector, or a mapping from a resource's index or label
                to an amount.
            budget: The amount of each resource.
            arrivals: For each period, the index of the menu that arrives, or -1 for none. By
                default menu t arrives in period t.
        """
        labelled, budget = {"budget": budget}, budget_vector(budget)
        rewards, resources, amounts, ends = [], [], [], [0]
        listed = [
            _listed(f"menus[{index}]", menu, "(reward, consumption) pairs, or [] if idle")
            for index, menu in enumerate(_listed("menus", menus, "menus"))
        ]
        for index, menu in enumerate(listed):
            for action, pair in enumerate(menu):
                place = f"menus[{index}][{action}]"
                try:
                    reward, use = pair
                except (TypeError, ValueError):
                    raise ValueError(
                        f"{place} must be a (reward, consumption) pair, not {pair!r:.60}; "
                        "a menu is a list of such pairs, even if it has only one"
                    ) from None
                if isinstance(use, Mapping):
                    use = by_position(place, use, names_of(labelled["budget"]))
                elif hasattr(use, "iloc"):
                    labelled[f"{place} consumption"] = use
                reward, uses = _action(place, reward, use, len(budget))
                rewards.append(reward)
                resources += [j for j, amount in uses if amount]
                amounts += [amount for _, amount in uses if amount]
                ends.append(len(amounts))
        parts = np.array(amounts, float), np.array(resources, np.int32), np.array(ends, np.int32)
        rows = sparse.csr_array(parts, (len(rewards), len(budget)))
        sizes, names = np.array([len(menu) for menu in listed], np.int64), shared_names(labelled)
        return cls._of_menus(sizes, np.array(rewards, float), rows, budget, arrivals, names)

    @classmethod
    def from_rows(
        cls,
        periods: ArrayLike,
        rewards: ArrayLike,
        consumption: ArrayLike | sparse.sparray,
        budget: ArrayLike,
        horizon: int,
        *,
        requests: ArrayLike | None = None,
    ) -> "Instance":
        """Build an instance from a table with a row for each action.

        Args:
            periods: Each row's period, counted from 0, in ascending order.
            rewards: Each row's reward.
            consumption: Each row's use of each resource, dense or sparse.
            budget: The amount of each resource.
            horizon: The number of periods.
            requests: A number for each row, which changes where another request begins. By default
                all rows of a period are one request.
        """
        names = shared_names({"budget": budget, "consumption": consumption})
        check_rows(periods=periods, rewards=rewards, consumption=consumption, requests=requests)
        budget = budget_vector(budget)
        horizon = check_count("horizon", horizon)
        times = whole_numbers("periods", periods, 0, horizon)
        offers = non_negative("rewards", rewards, "rows")
        use = _sparse_table("consumption", consumption, "rows", "resources")
        if use.shape != (len(offers), len(budget)) or len(times) != len(offers):
            raise ValueError(
                f"periods, rewards and consumption have {len(times)}, {len(offers)} and "
                f"{use.shape} entries, for {len(budget)} resource(s)"
            )
        if (np.diff(times) < 0).any():
            raise ValueError("periods must be in ascending order")
        opens = np.diff(times, prepend=-1) > 0
        if requests is not None:
            numbers = whole_numbers("requests", requests, 0, 2**63)
            if len(numbers) != len(times):
                raise ValueError(f"requests has {len(numbers)} entries, for {len(times)} rows")
            opens |= np.diff(numbers, prepend=-1) != 0
        sizes = np.diff(np.flatnonzero(opens), append=len(times))
        return cls(
            horizon, budget, merged_menu_tables(sizes, offers, use, times[opens]), _names=names
        )

    @classmethod
    def from_assortments(
        cls,
        probabilities: ArrayLike | sparse.sparray,
        prices: ArrayLike,
        budget: ArrayLike,
        *,
        arrivals: ArrayLike,
        size: int,
        days: ArrayLike | None = None,
        draws: ArrayLike | None = None,
    ) -> "Instance":
        """Build a shop that recommends a few of its m products to each customer.

        Args:
            probabilities: The chance of a purchase, with shape (customer types, m), dense or
                sparse.
            prices: With shape (m,), or (days, m) if `days` is given. A price of 0 means not on
                sale.
            budget: Each product's stock.
            arrivals: For each period, the type of the customer who arrives, or -1 for none.
            size: The most products that one customer is shown.
            days: For each period, its row of `prices`.
            draws: For each customer, `size` uniform numbers. The k-th best recommendation then
                sells one unit if draw k is below its probability. By default purchases are expected
                values.
        """
        names = shared_names({"budget": budget, "probabilities": probabilities, "prices": prices})
        budget = budget_vector(budget)
        size = check_count("size", size)
        chances = _sparse_table("probabilities", probabilities, "customer types", "products")
        if chances.data.max(initial=0) > 1:
            raise ValueError(f"probabilities must be at most 1, not {chances.data.max():g}")
        axes = ("products",) if days is None else ("days", "products")
        price_lists = np.atleast_2d(non_negative("prices", prices, *axes))
        if not chances.shape[1] == price_lists.shape[1] == len(budget):
            raise ValueError(
                f"probabilities, prices and budget list {chances.shape[1]}, "
                f"{price_lists.shape[1]} and {len(budget)} products"
            )
        horizon, periods, kinds = _schedule(arrivals, chances.shape[0])
        rows = np.zeros(len(periods), np.int64)
        if days is not None:
            rows = whole_numbers("days", days, 0, len(price_lists))
            if len(rows) != horizon:
                raise ValueError(f"days has length {len(rows)}, but there are {horizon} periods")
            rows = rows[periods]
        luck = np.empty((0, 0))
        if draws is not None:
            luck = non_negative("draws", draws, "customers", "size")
            if luck.shape != (len(periods), size) or (luck >= 1).any():
                raise ValueError(f"draws must have shape {(len(periods), size)} and be below 1")
        tables = assortment_tables(chances, price_lists, size, periods, kinds, rows, luck)
        return cls(horizon, budget, tables, _names=names)

    @classmethod
    def _of_menus(
        cls,
        sizes: Ints,
        rewards: Floats,
        use: sparse.csr_array,
        budget: Floats,
        arrivals: ArrayLike | None,
        names: Names,
    ) -> "Instance":
        if arrivals is not None:
            horizon, periods, kinds = _schedule(arrivals, len(sizes))
            return cls(
                horizon, budget, menu_tables(sizes, rewards, use, periods, kinds), _names=names
            )
        if len(sizes) == 0:
            raise ValueError("an instance needs at least one period")
        periods = np.flatnonzero(sizes)
        tables = merged_menu_tables(sizes[periods], rewards, use, periods)
        return cls(len(sizes), budget, tables, _names=names)

    @property
    def resources(self) -> int:
        """The number of resources, which the paper calls m."""
        return len(self.budget)

    @property
    def rate(self) -> Floats:
        """Each resource's budget per period, which the paper calls ρ."""
        return self.budget / self.horizon

    @property
    def busy_periods(self) -> Ints:
        """For each request, the period in which it arrives, from 0."""
        return self._requests.periods.copy()

    def window(self, start: int, stop: int) -> "Instance":
        """Return the instance of periods `start` to `stop` - 1, counted from 0, with their share of
        the budget.
        """
        if not (isinstance(start, Integral) and isinstance(stop, Integral)):
            raise ValueError(f"a window starts and stops at whole numbers, not {start!r}, {stop!r}")
        if not 0 <= start < stop <= self.horizon:
            raise ValueError(f"window {start} to {stop} is empty or outside 0 to {self.horizon}")
        start, stop, whole = int(start), int(stop), self._requests
        part = some_arrivals(whole, slice(*np.searchsorted(whole.periods, (start, stop))))
        if start:
            part = part._replace(periods=part.periods - start)
        return self._part(stop - start, part)

    def _part(self, periods: int, requests: Requests) -> "Instance":
        part = object.__new__(Instance)  # what it is made of has been checked
        budget = read_only(self.budget * (periods / self.horizon))
        vars(part).update(horizon=periods, budget=budget, _requests=requests, _names=self._names)
        return part

    @cached_property
    def _crowded(self) -> bool:
        return crowded(self._requests)

    @cached_property
    def _smallest_use(self) -> Floats:
        return smallest_uses(self._requests)


def check_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise ValueError(f"instance must be an Instance, not {instance!r:.60}")


def empty_instance(budget: ArrayLike, horizon: int, names: Names) -> Instance:
    return replace(Instance.from_menus([[]], budget), horizon=horizon, _names=names)


def _action(place: str, reward: Any, use: Any, width: int) -> tuple[Any, list[tuple[int, Any]]]:
    """Its reward, and its amounts by ascending resource."""
    plain = type(use) in (list, tuple) and len(use) == width
    if plain and all(type(x) in (int, float) and 0 <= x < 1e300 for x in (reward, *use)):
        return reward, [*enumerate(use)]  # the usual case, and ten times as fast to tell
    if not isinstance(use, Mapping):
        use = dict(enumerate(non_negative(f"{place} consumption", use, "resources")))
        if len(use) != width:
            raise ValueError(f"{place} lists {len(use)} resources, not {width}")
    reward = non_negative(f"{place} reward", reward)
    resources = whole_numbers(f"{place} resources", list(use), 0, width)
    amounts = non_negative(f"{place} consumption", list(use.values()), "uses")
    return reward, sorted(zip(resources, amounts, strict=True))


def _listed(name: str, items: Any, content: str) -> list[Any]:
    if not isinstance(items, Iterable) or isinstance(items, str | Mapping):
        raise ValueError(f"{name} must be a list of {content}, not {items!r:.60}")
    return list(items)


def budget_vector(budget: ArrayLike) -> Floats:
    vector = non_negative("budget", budget, "resources")
    if len(vector) == 0:
        raise ValueError("budget must list at least one resource")
    return vector


def price_vector(name: str, prices: ArrayLike, instance: Instance) -> Floats:
    """One price for each resource. A single number stands for all of them."""
    resources = instance.resources
    if isinstance(prices, Number) or getattr(prices, "ndim", None) == 0:
        return np.full(resources, non_negative(name, prices))
    vector = non_negative(name, in_order(name, prices, instance._names), "resources")
    if len(vector) != resources:
        raise ValueError(
            f"{name} has length {len(vector)}, but the instance has {resources} resource(s)"
        )
    return vector


def _schedule(arrivals: ArrayLike, kinds: int) -> tuple[int, Ints, Ints]:
    sequence = whole_numbers("arrivals", arrivals, -1, kinds)
    if len(sequence) == 0:
        raise ValueError("an instance needs at least one period")
    if sequence.min() >= 0:
        return len(sequence), np.arange(len(sequence)), sequence
    periods = np.flatnonzero(sequence >= 0)
    return len(sequence), periods, sequence[periods]


def _sparse_table(name: str, values: ArrayLike | sparse.sparray, *axes: str) -> sparse.csr_array:
    if not sparse.issparse(values):
        return sparse_rows(non_negative(name, values, *axes, copy=None))
    rows = sparse.csr_array(values, copy=True)
    if rows.ndim != len(axes):
        raise ValueError(f"{name} must have shape ({', '.join(axes)}), not {rows.shape}")
    rows.data = non_negative(f"stored {name}", rows.data, "entries")
    rows.sum_duplicates()
    rows.eliminate_zeros()
    return rows
