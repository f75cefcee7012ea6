"""A run in progress: the loop's state, and the few things that a policy may do to it."""

import copy
from collections.abc import Iterator
from typing import Literal

import numpy as np

from bothworlds import _loop
from bothworlds._arrays import Floats
from bothworlds._instance import Instance
from bothworlds._loop.state import SLACK, State, Trace, settle

Reference = Literal["euclidean", "weighted", "entropy"]

# A policy is a generator that yields whenever it needs a request that has not yet arrived.
# A whole run never yields; a live one yields after each request.
Steering = Iterator[None]

NO_TRACE = Trace(np.empty((0, 0), np.int64), np.empty((0, 0)), np.empty((0, 3)))


class Descent:
    """Mirror descent on the prices, resumable at any period."""

    def __init__(self, instance: Instance, *, watch: int = 0) -> None:
        self.instance = instance
        self.time = self.origin = 0
        self.arrived = instance.horizon
        self.watch = watch
        self.trace = NO_TRACE
        self.reference: Reference = "euclidean"
        self.self_tuning = False
        self.step = self.reward = self.theta = self.phi = 0.0
        self.step_moved = False
        self.switch_time: int | None = None

        rate, requests = instance.rate, instance._requests
        start, anchor, weight, spent, rounding, today, best_case, used = np.zeros((8, len(rate)))
        self.state = State(
            start=start,
            anchor=anchor,
            since=np.zeros(instance.resources, np.int64),
            rate=rate,
            by_rate=np.argsort(-rate),
            weight=weight,
            spent=spent,
            rounding=rounding,
            limit=instance.budget * SLACK,
            last_used=np.full(instance.resources, -1),
            hurdle=np.zeros(len(requests.peak_use) if len(requests.price_lists) else 0),
            moments=np.empty(0),
            pacing=np.empty((0, 0)),
            today=today,
            best_case=best_case,
            used=used,
            chosen=np.zeros(requests.picks, np.int64),
            margins=np.zeros(requests.picks),
        )

    def restart(self, prices: Floats, step: float, reference: Reference = "euclidean") -> None:
        """Start afresh from these prices. What was spent and earned stays."""
        state = self.state
        state.start[:] = state.anchor[:] = prices
        state.since[:] = self.time
        state.weight[:] = 1.0
        if reference == "weighted":
            np.divide(1.0, state.rate**2, out=state.weight, where=state.rate > 0)
        self.step, self.reference = float(step), reference
        self.theta = self.phi = 0.0
        self.self_tuning = False

    def tune_itself(self, first_distance: float) -> None:
        """From now on the step is theta / sqrt(Phi), with theta at least `first_distance`."""
        self.theta, self.watch = float(first_distance), 1
        self.self_tuning = self.step_moved = True

    def set_step(self, step: float) -> None:
        if step != self.step:
            settle(self.state, self.time, self.step, self.reference == "entropy")
            self.step, self.step_moved = float(step), True

    def release(self, periods: int) -> None:
        """Allow the budget of the first so many periods to be spent, and no more."""
        share = periods / self.instance.horizon
        self.state.limit[:] = self.instance.budget * share * SLACK

    def fork(self, watch: int) -> "Descent":
        """A separate run that goes on from where this one stands, and keeps no trace."""
        twin = copy.copy(self)
        twin.state = State._make(array.copy() for array in self.state)
        twin.origin, twin.watch, twin.trace = self.time, watch, NO_TRACE
        return twin

    def wait(self) -> Steering:
        """Pause until there is a period to work on."""
        while self.time == self.arrived:
            yield

    def until(self, stop: int) -> Steering:
        while self.time < stop:
            yield from self.wait()
            self.advance(min(stop, self.arrived))

    def advance(self, stop: int) -> None:
        self.step, self.reward, self.theta, self.phi = _loop.advance(
            self.instance._requests,
            self.state,
            self.trace,
            self.time,
            stop,
            self.origin,
            self.watch,
            self.reference == "entropy",
            self.self_tuning,
            self.step,
            self.reward,
            self.theta,
            self.phi,
        )
        self.time = stop

    @property
    def remaining(self) -> Floats:
        left = self.instance.budget - self.state.spent
        return np.where(left > self.instance.budget * (SLACK - 1), left, 0.0)
