"""One request at a time: policies written in plain Python, and built-in ones run live.

Both have the same method, `choose(request, remaining)`, which returns the position of an action
in the request's menu, or None to decline.
"""

import copy
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bothworlds.arguments import Floats, check_count, non_negative, price_vector
from bothworlds.engine.descent import Descent, Steering
from bothworlds.engine.state import Progress
from bothworlds.instance import Instance, budget_vector
from bothworlds.running import BuiltInPolicy, check_policy


class Request(NamedTuple):
    """A menu of K actions. Idle periods have no request."""

    period: int  # from 1 to the horizon
    rewards: Floats  # (K,)
    consumption: Floats  # (K, m)


class Chooser(Protocol):
    def choose(self, request: Request, remaining: Floats) -> int | None: ...


class PolicyError(ValueError):
    """A policy written in Python overspent, gave no valid action, or raised an exception."""


@dataclass(frozen=True, eq=False)
class Custom:
    """Lets `run` play your own policy, made afresh as make(prediction, budget, horizon).

    The policy is handed copies of the current request and of the remaining budget, and no more.
    If it has an attribute `prices`, a run can record that.
    """

    make: Callable[[Floats, Floats, int], Chooser]
    prediction: ArrayLike

    def _steer(self, run: Descent, stop: int) -> Steering:
        state, budget = run.state, run.instance.budget
        if len(run.instance._requests.price_lists) or run.overdraw:
            raise ValueError("a custom policy takes menus only, and cannot overdraw")
        prediction = price_vector("prediction", self.prediction, len(budget))
        spent, rounding, remaining = state.spent, state.rounding, budget
        period, arrival, reward, noted = 0, 0, 0.0, 0
        run.priced = False
        try:
            chooser = run.recall(0, self.make, prediction, budget.copy(), stop)
            while run.time < stop:
                yield from run.wait()
                for period, rewards, use in _arrivals(run):
                    if run.mode.watch:
                        noted = _note_prices(run, chooser, noted, period)
                    request = Request(period, rewards.copy(), use.copy())
                    choice = run.recall(period, _ask, chooser, request, remaining.copy())
                    arrival += 1
                    if choice is None:
                        continue
                    used = use[choice]
                    if (spent + used > state.limit).any():
                        raise PolicyError(
                            f"overspent: it chose to use {used} with {remaining} left"
                        )
                    addend = used - rounding  # Kahan's sum, as in the loop
                    total = spent + addend
                    spent, rounding = total, (total - spent) - addend
                    remaining = _remaining(budget, spent, state.limit)
                    state.last_used[used > 0] = period - 1
                    reward += float(rewards[choice])
                    if len(run.trace.actions):
                        run.trace.actions[arrival - 1] = choice
                state.spent[:] = spent
                run.progress = Progress(run.arrived, arrival, reward=reward)
            if run.mode.watch:
                _note_prices(run, chooser, noted, stop)
        except (Exception, SystemExit) as error:
            when = f"in period {period} of {stop}" if period else "when it was made"
            raise PolicyError(f"{when}, the policy {_describe(error)}") from error


def _note_prices(run: Descent, chooser: Chooser, noted: int, period: int) -> int:
    """Its `prices` stand for the periods after `noted`, up to this one. It has no steps."""
    prices = getattr(chooser, "prices", None)
    rows = slice(noted // run.mode.watch, period // run.mode.watch)
    run.trace.gauges[rows] = np.nan
    try:
        run.trace.prices[rows] = np.nan if prices is None else np.asarray(prices, float)
    except (TypeError, ValueError):
        raise PolicyError(f"has prices {prices!r:.60}, and not one for each resource") from None
    run.priced |= prices is not None
    return period


def _arrivals(run: Descent) -> Iterator[tuple[int, Floats, Floats]]:
    """The period, rewards and consumption of each request that has come and is not yet decided."""
    requests = run.instance._requests
    new = slice(run.progress.arrival, int(np.searchsorted(requests.periods, run.arrived)))
    if len(kinds := requests.kinds[new]) == 0:
        return
    # Only the part of the table that holds them, since a live run's table keeps growing.
    starts, ends = (requests.first_option[kinds + step].tolist() for step in (0, 1))
    low, high = min(starts), max(ends)
    edges = requests.first_use[low : high + 1].astype(np.int64)
    use, entries = np.zeros((high - low, requests.width)), slice(edges[0], edges[-1])
    rows = np.repeat(np.arange(high - low), np.diff(edges))
    use[rows, requests.resources[entries]] = requests.amounts[entries]
    for period, start, end in zip(requests.periods[new].tolist(), starts, ends, strict=True):
        yield period + 1, requests.rewards[start:end], use[start - low : end - low]


def _ask(chooser: Chooser, request: Request, remaining: Floats) -> int | None:
    size = len(request.rewards)
    choice = chooser.choose(request, remaining) if size else None
    whole = isinstance(choice, int | np.integer) and not isinstance(choice, bool)
    if choice is not None and not (whole and 0 <= choice < size):
        raise PolicyError(f"returned {choice!r}, not None or a position in its menu of {size}")
    return choice


def _remaining(budget: Floats, spent: Floats, limit: Floats) -> Floats:
    """What is left, rounded up a little where that lets 0.3 - 0.1 - 0.1 still cover 0.1."""
    remaining = budget - spent
    return np.maximum(
        np.where(remaining == remaining.round(), remaining, (budget + limit) / 2 - spent), 0.0
    )


def _describe(error: BaseException) -> str:
    if isinstance(error, PolicyError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)[1:]
    frames = [
        frame
        for frame in frames
        if "site-packages" not in frame.filename and "<" not in frame.filename
    ]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"raised {type(error).__name__}: {error}{place}"


def _private_copy(policy: Any) -> Any:
    """The user may go on to reuse an array that a policy was given."""
    twin = copy.copy(policy)
    for name, value in vars(policy).items():
        if name in ("prices", "prediction", "largest_use"):
            vars(twin)[name] = copy.deepcopy(value)
        elif name == "policy":
            vars(twin)[name] = _private_copy(value)
        elif name == "policies":
            vars(twin)[name] = tuple(map(_private_copy, value))
    return twin


class Live:
    """A built-in policy that decides each request as it comes, just as it would in a whole run."""

    def __init__(self, policy: BuiltInPolicy, budget: ArrayLike, horizon: int) -> None:
        check_policy(policy)
        horizon = check_count("horizon", horizon)
        if isinstance(policy, Custom):
            raise ValueError("a custom policy already takes one request at a time")
        empty = Instance.from_menus([[]], budget_vector(budget))
        self._policy = _private_copy(policy)
        self._decided = replace(empty, horizon=horizon), 0  # the requests, and the last period
        self._buffers: dict[str, np.ndarray] = {}
        self._start({})

    def _start(self, answers: dict[tuple[int, ...], Any]) -> None:
        """Run up to the last request that was decided, with the answers that users' code gave."""
        instance, period = self._decided
        run = Descent(instance)
        run.arrived = period
        run.answers = {key: answer for key, answer in answers.items() if key[0] <= period}
        steering = self._policy._steer(run, instance.horizon)
        next(steering, None)
        self._run, self._steering, self._broken = run, steering, False

    def _sound_run(self) -> Descent:
        """An exception ends a policy's generator and leaves its run halfway, so start over."""
        if self._broken:
            self._start(self._run.answers or {})
        return self._run

    @property
    def reward(self) -> float:
        """Of the actions chosen so far."""
        return self._sound_run().progress.reward

    @property
    def remaining(self) -> Floats:
        """Of each budget."""
        return self._sound_run().remaining

    @property
    def alarm_time(self) -> int | None:
        """The period after which a guard raised its alarm, if it has."""
        return self._sound_run().alarm_time

    def choose(self, request: Request, remaining: ArrayLike | None = None) -> int | None:
        """Decide, and take the action as done. `remaining`, if given, must match our own count.

        A call that raises an exception changes nothing, and its request may be put again.
        """
        if not all(hasattr(request, field) for field in Request._fields):
            raise ValueError(f"request must be a Request, not {request!r:.60}")
        run, period = self._sound_run(), request.period
        rewards = non_negative("rewards", request.rewards, "actions")
        use = non_negative("consumption", request.consumption, "actions", "resources")
        if use.shape != (len(rewards), run.instance.resources):
            raise ValueError(
                f"consumption has shape {use.shape}, not {(len(rewards), run.instance.resources)}"
            )
        if not isinstance(period, Integral) or not run.time < period <= run.instance.horizon:
            raise ValueError(
                f"period must be a whole number from {run.time + 1} to {run.instance.horizon}, "
                f"not {period}"
            )
        if remaining is not None:
            self._check_remaining(remaining)

        first = len(run.instance._requests.rewards)
        # An empty menu is an idle period, as it is in an instance.
        instance = self._with_request(int(period), rewards, use) if len(rewards) else run.instance
        try:
            run.instance, run.arrived = instance, int(period)
            next(self._steering, None)
            sold = len(rewards) and run.state.chosen[0] >= 0
            choice = int(run.state.chosen[0]) - first if sold else None
            self._decided = run.instance, run.arrived
        except BaseException:
            self._broken = True
            raise
        return choice

    def _with_request(self, period: int, rewards: Floats, use: Floats) -> Instance:
        tables = self._run.instance._requests
        rows, resources = np.nonzero(use)
        additions = {
            "periods": [period - 1],
            "kinds": [len(tables.kinds)],
            "first_option": [len(tables.rewards) + len(rewards)],
            "peak_reward": [rewards.max()],
            "peak_use": [use.max()],
            "rewards": rewards,
            "first_use": len(tables.amounts) + np.count_nonzero(use, axis=1).cumsum(),
            "resources": resources,
            "amounts": use[rows, resources],
        }
        grown: dict[str, Any] = {
            name: self._extended(name, getattr(tables, name), new)
            for name, new in additions.items()
        }
        return replace(self._run.instance, _requests=tables._replace(**grown))

    def _check_remaining(self, remaining: Any) -> None:
        # A count that is kept in float32 is only that precise.
        tolerance = 1e-6 if getattr(remaining, "dtype", None) == np.float32 else 1e-9
        try:
            error = np.abs(self.remaining - np.asarray(remaining, float))
            agrees = (error <= tolerance * self._run.instance.budget).all()
        except (TypeError, ValueError):
            agrees = False
        if not agrees or np.ma.is_masked(remaining):
            raise ValueError(
                f"remaining is {remaining}, but the actions chosen leave {self.remaining}"
            )

    def _extended(self, name: str, old: np.ndarray, new: Any) -> np.ndarray:
        """Append in constant time on average, by keeping spare room behind each table."""
        size = len(old) + len(new)
        if len(self._buffers.get(name, ())) <= size:
            self._buffers[name] = np.concatenate([old, np.zeros(size + 1, old.dtype)])
        self._buffers[name][len(old) : size] = new
        return self._buffers[name][:size]
