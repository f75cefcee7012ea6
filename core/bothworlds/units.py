"""Let a policy work in units of order 1, which the paper's default steps assume."""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from bothworlds.arguments import Floats, check_number, keep, non_negative, price_vector, read_only
from bothworlds.instance import Instance, check_instance
from bothworlds.paced.policy import Paced
from bothworlds.request_tables import divided_menus, largest_in_a_period


@dataclass(frozen=True, eq=False)
class Units:
    """The reward, and the amount of each resource, that count as 1 for a policy.

    Its steps, tolerances and allowances are in these units. All else stays in yours: requests,
    budgets, prices and results.
    """

    reward: float
    resources: Floats

    def __post_init__(self) -> None:
        keep(self, "reward", check_number, positive=True)
        resources = non_negative("resources", self.resources, "resources")
        if not resources.all():
            raise ValueError("the unit of each resource must be positive, not 0")
        object.__setattr__(self, "resources", read_only(resources))

    @classmethod
    def of(cls, instance: Instance) -> "Units":
        """The most that one period can earn, and can use of each resource."""
        check_instance(instance)
        _check_menus(instance)
        largest = largest_in_a_period(instance._requests)
        uses = np.where(largest[:-1] > 0, largest[:-1], instance.budget)  # an unused one's measure
        return cls(largest[-1] or 1.0, np.where(uses > 0, uses, 1.0))


def units_for(policy: object, units: Units | None, resources: int) -> Units:
    """A fitted policy keeps the units of what it learnt from."""
    if units is not None and not isinstance(units, Units):
        raise ValueError(f"units must be Units, such as Units.of(instance), not {units!r:.60}")
    if units is not None and len(units.resources) != resources:
        raise ValueError(f"units lists {len(units.resources)} resource(s), not {resources}")
    return Units(1.0, np.ones(resources)) if units is None or _is_fitted(policy) else units


def instance_in(units: Units, instance: Instance) -> Instance:
    _check_menus(instance)
    tables = divided_menus(instance._requests, units.reward, units.resources)
    return Instance(instance.horizon, instance.budget / units.resources, tables)


def policy_in(units: Units, policy: Any) -> Any:
    """A copy that shares no array, since the user may go on to change one."""
    if _is_fitted(policy):
        if (fitted := len(policy.prediction)) != len(units.resources):
            raise ValueError(
                f"Paced was fitted on {fitted} resource(s), not {len(units.resources)}"
            )
        if units.reward == 1 and (units.resources == 1).all():
            return policy
        return Paced.fit(instance_in(units, path) for path in policy._planner.history.paths)
    twin, width = copy.copy(policy), len(units.resources)
    for name, value in vars(policy).items():
        if name in ("prices", "prediction"):
            vars(twin)[name] = price_vector(name, value, width) * units.resources / units.reward
        elif name == "largest_use" and value is not None:
            vars(twin)[name] = price_vector(name, value, width) / units.resources
        elif name == "top_reward" and value is not None:
            vars(twin)[name] = value / units.reward
        elif name == "policy":
            vars(twin)[name] = policy_in(units, value)
        elif name == "policies":
            vars(twin)[name] = tuple(policy_in(units, one) for one in value)
    return twin


def _is_fitted(policy: object) -> bool:
    return isinstance(policy, Paced) and policy._planner is not None


def _check_menus(instance: Instance) -> None:
    if len(instance._requests.price_lists):
        raise ValueError("units apply to menus, and this instance has assortments")
