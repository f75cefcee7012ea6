"""The paper's five algorithms, made fast. reference.py states them plainly.

Each one only steers the engine: its start, its step, its budget. `yield from` marks where a live
run may have to wait for the next request. A default step is the paper's, in units that the engine
learns from the requests.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from itertools import repeat
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from bothworlds.arguments import (
    Floats,
    check_delta,
    check_optional,
    keep,
    share_of,
)
from bothworlds.engine.descent import Descent, Reference, Steering
from bothworlds.hindsight.optimum import Ceiling, optimum_exceeds
from bothworlds.instance import Instance, price_vector
from bothworlds.step_rules import GridRule, PrintedRule, Replays, StepRule, TunedRule

_BATCH = 2**14  # how many steps are worked out at a time


@dataclass(frozen=True, eq=False)
class Greedy:
    """Algorithm 1: take the best affordable action at fixed prices. At the prediction it is PRD.

    Args:
        prices: A price for each resource, or one number for all of them.
    """

    prices: ArrayLike

    def _steer(self, run: Descent, stop: int) -> Steering:
        run.restart(_start("prices", self.prices, run), step=0.0)
        yield from run.until(stop)


@dataclass(frozen=True, eq=False)
class MirrorDescent:
    """Algorithm 5 (MDA): move the prices by a fixed step after each period.

    Args:
        prices: The starting price of each resource, or one number for all of them.
        step: The paper's η. By default it is 1/√T, in units that the policy learns.
        reference: The reference function. It is "euclidean", "weighted" (½ Σ (ρⱼ μⱼ)²) or
            "entropy", which needs positive prices.
    """

    prices: ArrayLike
    step: float | None = None
    _: KW_ONLY
    reference: Reference = "euclidean"

    def __post_init__(self) -> None:
        keep(self, "step", check_optional)

    def _steer(self, run: Descent, stop: int) -> Steering:
        step = run.instance.horizon**-0.5 if self.step is None else self.step
        prices = _start("prices", self.prices, run, self.reference)
        run.restart(prices, step, self.reference, default=self.step is None)
        yield from run.until(stop)


@dataclass(frozen=True, eq=False)
class AdversarialArrival:
    """Algorithm 3 (AA): mirror descent from the prediction, with the small step ε/T.

    Args:
        prediction: The predicted price of each resource, or one number for all of them.
        epsilon: The paper's ε. By default it is 1/ln T, in units that the policy learns.
        reference: The reference function, as for `MirrorDescent`.
    """

    prediction: ArrayLike
    epsilon: float | None = None
    _: KW_ONLY
    reference: Reference = "euclidean"

    def __post_init__(self) -> None:
        keep(self, "epsilon", check_optional)

    def _steer(self, run: Descent, stop: int) -> Steering:
        horizon = run.instance.horizon
        epsilon = 1 / max(math.log(horizon), 1) if self.epsilon is None else self.epsilon
        prices = _start("prediction", self.prediction, run, self.reference)
        run.restart(prices, epsilon / horizon, self.reference, default=self.epsilon is None)
        yield from run.until(stop)


@dataclass(frozen=True, eq=False)
class StochasticArrival:
    """Algorithm 2 (SA): mirror descent from the prediction, with a step retuned in each period.

    Args:
        prediction: The predicted price of each resource, or one number for all of them.
        first_step: The paper's η₁. By default it is 1/T, in units that the policy learns.
        rule: How the step is retuned, by a `PrintedRule`, `BisectionRule`, `GridRule` or
            `TunedRule`.
        reference: The reference function, as for `MirrorDescent`.
    """

    prediction: ArrayLike
    first_step: float | None = None
    _: KW_ONLY
    rule: StepRule = PrintedRule()
    reference: Reference = "euclidean"

    def __post_init__(self) -> None:
        keep(self, "first_step", check_optional, positive=True)
        if not isinstance(self.rule, StepRule):
            names = ", ".join(f"{rule.__name__}()" for rule in get_args(StepRule))
            raise ValueError(f"rule must be one of {names}, not {self.rule!r}")

    def _steer(self, run: Descent, stop: int) -> Steering:
        return self._from(_start("prediction", self.prediction, run, self.reference), run, stop)

    def _from(self, prices: Floats, run: Descent, stop: int) -> Steering:
        step = 1 / run.instance.horizon if self.first_step is None else self.first_step
        default = self.first_step is None and not self.rule._has_steps
        run.restart(prices, step, self.reference, default=default)
        if isinstance(self.rule, TunedRule):
            run.tune_itself(first_distance=step)
            yield from run.until(stop)
            return

        if not isinstance(self.rule, GridRule) and self.rule._keeps(run, stop - run.time):
            run.periods_by_step[step] += stop - run.time
            yield from run.until(stop)
            return

        origin, every = run.time, self.rule.every if isinstance(self.rule, GridRule) else 1
        replays, run.needs_past = Replays(run, stop, every), True

        def advance(end: int) -> None:
            run.periods_by_step[run.progress.step] += end - run.time
            run.advance(end)

        while run.time < stop:
            yield from run.wait()
            end = run.next_pause(min(stop, run.arrived, run.time + _BATCH * every))
            times = np.arange((run.time - origin) // every + 1, (end - origin) // every + 1) * every
            if len(times) == 0:
                advance(end)
                continue
            # A step depends on replays of earlier periods alone, so a batch is known in advance.
            steps = self.rule._schedule(replays, run.progress.step, times)
            for change in np.flatnonzero(steps != np.append(run.progress.step, steps[:-1])):
                advance(origin + int(times[change]))
                run.set_step(steps[change])
            advance(origin + int(times[len(steps) - 1]))


@dataclass(frozen=True, eq=False)
class MainAlgorithm:
    """Algorithm 4: SA block by block, and AA for good once the reward falls too far behind.

    Args:
        prediction: The predicted price of each resource, or one number for all of them.
        delta: A block has max(1, ⌊δT⌋) periods.
        tolerance: The paper's L. By default it is 7 times the most that a period has offered.
        first_step: SA's first step in each block.
        epsilon: AA's ε.
        rule: SA's step rule.
        reference: The reference function, as for `MirrorDescent`.
        switch: A function of (past, reward) that replaces the paper's test. It is given the
            instance of the periods so far and what they earned, and says whether to switch.
    """

    DEFAULT_TOLERANCE = 7.0  # of the paper's experiments

    prediction: ArrayLike
    delta: float = 1 / 20
    tolerance: float | None = None
    first_step: float | None = None
    epsilon: float | None = None
    _: KW_ONLY
    rule: StepRule = PrintedRule()
    reference: Reference = "euclidean"
    switch: Callable[[Instance, float], bool] | None = None

    def __post_init__(self) -> None:
        check_delta(self.delta)
        keep(self, "tolerance", check_optional)
        if self.switch is not None and not callable(self.switch):
            raise ValueError(f"switch must be a function of (past, reward), not {self.switch!r}")
        self._parts()

    def _parts(self) -> tuple[StochasticArrival, AdversarialArrival]:
        return (
            StochasticArrival(
                self.prediction, self.first_step, rule=self.rule, reference=self.reference
            ),
            AdversarialArrival(self.prediction, self.epsilon, reference=self.reference),
        )

    def _steer(self, run: Descent, stop: int) -> Steering:
        stochastic, adversarial = self._parts()
        block = max(1, share_of(check_delta(self.delta), stop))
        prices = _start("prediction", self.prediction, run, self.reference)
        ceiling, tolerances, run.needs_past = Ceiling(), self._tolerances(run), True
        for start in range(0, stop, block):
            if start > 0 and self._should_switch(run, ceiling, next(tolerances)):
                run.switch_time = start + 1
                run.release(stop)
                yield from adversarial._steer(run, stop)
                return
            end = min(start + block, stop)
            run.release(end)
            yield from stochastic._from(prices, run, end)

    def _tolerances(self, run: Descent) -> Iterator[float]:
        """L, for each test in turn."""
        if self.tolerance is not None or run.has_units:
            yield from repeat(self.DEFAULT_TOLERANCE if self.tolerance is None else self.tolerance)
        seen, most = 0, 0.0
        while True:
            requests, new = run.instance._requests, slice(seen, run.progress.arrival)
            periods = np.cumsum(np.diff(requests.periods[new], prepend=-1) > 0)
            offered = np.bincount(periods, requests.peak_reward[requests.kinds[new]])
            seen, most = new.stop, offered.max(initial=most)
            yield self.DEFAULT_TOLERANCE * most

    def _should_switch(self, run: Descent, ceiling: Ceiling, tolerance: float) -> bool:
        past, horizon = run.past(), run.instance.horizon
        if self.switch is not None:
            when = run.progress.arrival, run.time
            return bool(run.recall(when, self.switch, past, run.progress.reward))
        allowance = tolerance * math.log(horizon) * math.sqrt(horizon)
        return optimum_exceeds(past, run.progress.reward + allowance, ceiling)


def _start(
    name: str, prices: ArrayLike, run: Descent, reference: Reference = "euclidean"
) -> Floats:
    if reference not in get_args(Reference):
        raise ValueError(f"reference must be one of {get_args(Reference)}, not {reference!r}")
    vector = price_vector(name, prices, run.instance)
    if reference == "entropy" and vector.min() == 0:
        raise ValueError(f"{name} must be positive: under entropy a price of 0 never moves")
    return vector
