"""Run a policy on an instance."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bothworlds._arrays import Flags, Floats, Ints
from bothworlds._descent import Descent, Steering
from bothworlds._instance import Instance, check_instance


class BuiltInPolicy(Protocol):
    def _steer(self, run: Descent, stop: int) -> Steering: ...


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a run earned and left. Times count periods from 1, as the paper does."""

    reward: float
    remaining: Floats
    depleted: Flags  # too little is left for any action that uses the resource
    depletion_times: Ints  # the period in which that happened; T if it never did
    switch_time: int | None  # the Main Algorithm's first period under AA
    step_moved: bool
    actions: Ints | None  # (T,) menu positions or (T, size) products; -1 for none
    prices: Floats | None  # (T, m): the prices at which each period was decided
    steps: Floats | None  # (T,): the step taken at the end of each period


def run(
    policy: BuiltInPolicy, instance: Instance, *, actions: bool = False, prices: bool = False
) -> Outcome:
    """Run `policy` over the whole horizon. On request, keep the actions, or prices and steps."""
    return play(policy, instance, actions, watch=int(prices))


def check_policy(policy: object) -> None:
    if not hasattr(policy, "_steer") or isinstance(policy, type):
        raise ValueError(
            f"{policy!r} is not a policy; one of your own goes in Custom(make, prediction)"
        )


def play(policy: BuiltInPolicy, instance: Instance, actions: bool, watch: int) -> Outcome:
    """`run`, keeping the prices of every `watch`-th period only."""
    check_policy(policy)
    check_instance(instance)
    requests, horizon = instance._requests, instance.horizon
    descent = Descent(instance, watch=watch)
    if actions:
        picked = np.full((len(requests.periods), requests.picks), -1)
        descent.trace = descent.trace._replace(actions=picked)
    if watch:
        prices, gauges = (np.empty((horizon // watch, width)) for width in (instance.resources, 3))
        descent.trace = descent.trace._replace(prices=prices, gauges=gauges)
    next(policy._steer(descent, horizon), None)

    taken = None
    if actions:
        taken = np.full((horizon, requests.picks), -1)
        taken[requests.periods] = descent.trace.actions
        taken = taken if len(requests.price_lists) else taken[:, 0]
    depleted = descent.state.spent + instance._smallest_use > descent.state.limit
    return Outcome(
        reward=descent.reward,
        remaining=descent.remaining,
        depleted=depleted,
        depletion_times=np.where(depleted, descent.state.last_used + 1, horizon),
        switch_time=descent.switch_time,
        step_moved=descent.step_moved,
        actions=taken,
        prices=descent.trace.prices if watch else None,
        steps=descent.trace.gauges[:, 0] if watch else None,
    )
