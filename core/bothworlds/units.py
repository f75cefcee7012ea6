"""Let a policy work in units that the user fixes, in place of those that it would learn."""

import copy
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from bothworlds.arguments import Floats, check_number, keep, non_negative, read_only
from bothworlds.custom import Custom, Request
from bothworlds.instance import Instance, check_instance, price_vector
from bothworlds.labels import Names, names_of, positions_of
from bothworlds.paced.policy import Paced
from bothworlds.request_tables import divided_menus, largest_in_a_period


@dataclass(frozen=True, eq=False)
class Units:
    """The reward, and the amount of each resource, that count as 1 for a built-in policy.

    Its steps, tolerances and allowances are in these units. Requests, budgets, prices and results
    stay in yours. `Units(1, 1)` gives the paper's steps as printed.

    Args:
        reward: The reward that counts as 1.
        resources: The amount of each resource that counts as 1, or one number for all of them.
    """

    reward: float
    resources: Floats
    _names: Names = field(default=(), repr=False, kw_only=True)

    def __post_init__(self) -> None:
        keep(self, "reward", check_number, positive=True)
        object.__setattr__(self, "_names", self._names or names_of(self.resources))
        resources = non_negative(
            "resources", self.resources, *["resources"][: np.ndim(self.resources)]
        )
        if not resources.all():
            raise ValueError("the unit of each resource must be positive, not 0")
        object.__setattr__(self, "resources", read_only(resources).reshape(resources.shape))

    @classmethod
    def of(cls, instance: Instance) -> "Units":
        """Return the most that one period of this instance can earn, and use of each resource."""
        check_instance(instance)
        _check_menus(instance)
        largest = largest_in_a_period(instance._requests)
        uses = np.where(largest[:-1] > 0, largest[:-1], instance.budget)  # an unused one's measure
        return cls(largest[-1] or 1.0, np.where(uses > 0, uses, 1.0), _names=instance._names)

    @property
    def _plain(self) -> bool:
        return bool(self.reward == 1 and (self.resources == 1).all())


AS_PRINTED = Units(1.0, np.ones(()))


def units_for(policy: object, units: Units | None, instance: Instance) -> Units:
    """With an entry for each resource. A fitted policy keeps the units of what it learnt from, and
    a user's own those of the requests."""
    units = AS_PRINTED if units is None else units
    if not isinstance(units, Units):
        raise ValueError(f"units must be Units, such as Units.of(instance), not {units!r:.60}")
    amounts = units.resources
    if amounts.shape not in ((), (instance.resources,)):
        raise ValueError(f"units lists {len(amounts)} resource(s), not {instance.resources}")
    if units._names and instance._names:
        amounts = amounts[positions_of("units", units._names, instance._names)]
    ones = np.ones(instance.resources)
    policy = getattr(policy, "_followed", policy)
    own = _is_fitted(policy) or isinstance(policy, Custom)
    return Units(1.0, ones) if own else Units(units.reward, amounts * ones)


def instance_in(units: Units, instance: Instance) -> Instance:
    _check_menus(instance)
    tables = divided_menus(instance._requests, units.reward, units.resources)
    return replace(instance, budget=instance.budget / units.resources, _requests=tables)


def policy_in(units: Units, policy: Any, instance: Instance) -> Any:
    """A copy that shares no array, since the user may go on to change one."""
    if _is_fitted(policy):
        policy._planner.check(instance)
        if units._plain:
            return policy
        return Paced.fit(instance_in(units, path) for path in policy._planner.history.paths)
    twin = copy.copy(policy)
    for name, value in vars(policy).items():
        if name in ("prices", "prediction", "top_yield") and value is not None:
            vars(twin)[name] = price_vector(name, value, instance) * units.resources / units.reward
        elif name == "largest_use" and value is not None:
            vars(twin)[name] = price_vector(name, value, instance) / units.resources
        elif name == "top_reward" and value is not None:
            vars(twin)[name] = value / units.reward
        elif name == "make" and not units._plain:
            vars(twin)[name] = partial(_InOwnUnits, value, units)
        elif name == "policy":
            vars(twin)[name] = policy_in(units, value, instance)
        elif name == "policies":
            vars(twin)[name] = tuple(policy_in(units, one, instance) for one in value)
    return twin


class _InOwnUnits:
    """A user's policy inside a shield, a blend or a guard that has units."""

    def __init__(
        self, make: Any, units: Units, prediction: Floats, budget: Floats, horizon: int
    ) -> None:
        self.money, self.amounts = units.reward, units.resources
        prices = _restored(prediction, self.money / self.amounts)
        self.chooser = make(prices, _restored(budget, self.amounts), horizon)

    def choose(self, request: Request, remaining: Floats) -> Any:
        rewards = _restored(request.rewards, self.money)
        own = Request(request.period, rewards, _restored(request.consumption, self.amounts))
        return self.chooser.choose(own, _restored(remaining, self.amounts))


def _restored(divided: Floats, unit: Floats | float) -> Floats:
    """The numbers that gave these quotients: 29, and not 29 / 100 * 100, which is less."""
    product = divided * unit
    decimal = np.char.mod("%.15g", product).astype(float)
    return np.where(decimal / unit == divided, decimal, product)


def _is_fitted(policy: object) -> bool:
    return isinstance(policy, Paced) and policy._planner is not None


def _check_menus(instance: Instance) -> None:
    if len(instance._requests.price_lists):
        raise ValueError("units apply to menus, and this instance has assortments")
