"""Run a policy on an instance."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from bothworlds.arguments import Flags, Floats, Ints, check_count
from bothworlds.engine.descent import Descent, Steering
from bothworlds.instance import Instance, check_instance
from bothworlds.units import Units, instance_in, policy_in, units_for


class BuiltInPolicy(Protocol):
    def _steer(self, run: Descent, stop: int) -> Steering: ...


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a run earned and left. Times count periods from 1, as the paper does.

    Attributes:
        reward: The total reward.
        remaining: What is left of each budget.
        depleted: For each resource, whether too little is left for any action that uses it.
        depletion_times: The period in which each ran out. It is 0 if it never sufficed, and T if it
            never ran out.
        switch_time: The Main Algorithm's first period under AA, or None.
        step_moved: Whether the step was ever retuned.
        actions: On request, each period's position in its menu, or its products, with -1 for none.
            If a period has several requests, there is an entry for each request.
        prices: On request, the prices at which each period was decided, with shape (T, m). A
            shield, a blend and a guard have none.
        steps: With the prices, the step taken at the end of each period.
        periods_by_step: For how many periods SA kept each step, under any rule but `TunedRule`.
        alarm_time: The period after which the guard raised its alarm, or None.
        promised: What a shield or a blend promised to earn on these requests, or None.
        overruled: In how many requests a shield overruled its policy, or a blend its rounding.
    """

    reward: float
    remaining: Floats
    depleted: Flags
    depletion_times: Ints
    switch_time: int | None
    step_moved: bool
    actions: Ints | None
    prices: Floats | None
    steps: Floats | None
    periods_by_step: dict[float, int] = field(default_factory=dict)
    alarm_time: int | None = None
    promised: float | None = None
    overruled: int | None = None


def run(
    policy: BuiltInPolicy,
    instance: Instance,
    *,
    actions: bool = False,
    prices: bool = False,
    every: int = 1,
    overdraw: bool = False,
    fill: bool = False,
    units: Units | None = None,
) -> Outcome:
    """Run a policy over the whole horizon, and return its `Outcome`.

    Args:
        policy: A built-in policy, or one of your own in `Custom`.
        instance: The requests and the budget.
        actions: Keep the action of each period.
        prices: Keep the prices and the step of each period.
        every: Keep prices and steps only for every so many periods.
        overdraw: Let the budget set the rate and be no limit, so that `remaining` may be negative.
        fill: Show a full assortment even at a loss, and none if too few products are in stock.
        units: What counts as 1 for the policy's steps. Without them, a default step learns its own.
    """
    check_policy(policy)
    check_instance(instance)
    scale = None if units is None else units_for(policy, units, instance)
    money: float = 1.0
    amount: Floats | float = 1.0
    if scale is not None and not scale._plain:
        policy, instance = policy_in(scale, policy, instance), instance_in(scale, instance)
        money, amount = scale.reward, scale.resources
    every = check_count("every", every)
    requests, horizon = instance._requests, instance.horizon
    if fill and len(requests.price_lists) == 0:
        raise ValueError("fill applies to assortments, and this instance has menus")
    descent = Descent(instance, overdraw=overdraw, fill=bool(fill))
    descent.has_units = units is not None
    if actions:
        picked = np.full((len(requests.periods), requests.picks), -1)
        descent.trace = descent.trace._replace(actions=picked)
    if prices:
        descent.keep_prices(every)
    next(policy._steer(descent, horizon), None)
    descent.catch_up()

    taken = None
    if actions and instance._crowded:
        taken = descent.trace.actions[:, 0]
    elif actions:
        taken = np.full((horizon, requests.picks), -1)
        taken[requests.periods] = descent.trace.actions
        taken = taken if len(requests.price_lists) else taken[:, 0]
    depleted = descent.state.spent + instance._smallest_use > descent.state.limit
    prices = prices and descent.priced
    stride = every // descent.mode.watch if prices else 1
    if units is not None and prices:
        descent.trace.prices[:] = descent.trace.prices * money / amount
    return Outcome(
        reward=descent.progress.reward * money,
        remaining=descent.remaining * amount,
        depleted=depleted,
        depletion_times=np.where(depleted, descent.state.last_used + 1, horizon),
        switch_time=descent.switch_time,
        step_moved=descent.step_moved,
        actions=taken,
        prices=descent.trace.prices[stride - 1 :: stride] if prices else None,
        steps=descent.trace.gauges[stride - 1 :: stride, 0] if prices else None,
        periods_by_step=dict(sorted(descent.periods_by_step.items())),
        alarm_time=descent.alarm_time,
        promised=descent.promised and descent.promised * money,
        overruled=descent.overruled,
    )


def check_policy(policy: object) -> None:
    if not hasattr(policy, "_steer") or isinstance(policy, type):
        raise ValueError(
            f"{policy!r} is not a policy; one of your own goes in Custom(make, prediction)"
        )
