"""A built-in policy for a service to call: one request at a time, across restarts."""

import copy
import threading
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

import numba
import numpy as np
from numpy.typing import ArrayLike

from bothworlds.arguments import Floats, check_count, differences, non_negative
from bothworlds.custom import Custom, Request
from bothworlds.engine.state import settle
from bothworlds.instance import Instance, empty_instance
from bothworlds.labels import Names, check_rows, in_order, names_of
from bothworlds.mixing.guard import ONE_A_PERIOD
from bothworlds.paced.policy import Paced, Settled
from bothworlds.running import BuiltInPolicy, check_policy
from bothworlds.serving import documents
from bothworlds.serving.journal import Change, Journal, Past, needs_past, singly
from bothworlds.serving.quick import DECIDED, PERIOD, UNCHECKED, Quick
from bothworlds.units import Units, instance_in, policy_in, units_for

_LONGEST = 2**53  # periods that a float can count
_PRECISION = 1e-9  # of our counts, as a share of the budget

Amounts = Mapping[str, float] | ArrayLike


class Live:
    """A built-in policy that decides each request as it comes, just as it would in a whole run.

    A call that raises an exception changes nothing. Threads may share it, and take turns.

    Args:
        policy: A built-in policy.
        budget: The amount of each resource. If it is a pandas Series, later amounts may go by name.
        horizon: The last period.
        units: What counts as 1 for the policy's steps. Without them, a default step learns its own.
    """

    def __init__(
        self, policy: BuiltInPolicy, budget: ArrayLike, horizon: int, *, units: Units | None = None
    ) -> None:
        prices = getattr(policy, "prediction", getattr(policy, "prices", None))
        self._begin(policy, budget, horizon, units, names_of(budget) or _words(prices))

    def _begin(
        self, policy: Any, budget: ArrayLike, horizon: int, units: Units | None, names: Names
    ) -> None:
        check_policy(policy)
        if check_count("horizon", horizon) > _LONGEST:
            raise ValueError(f"horizon must be at most 2^53, not {horizon}")
        if isinstance(policy, Custom):
            raise ValueError("a custom policy already takes one request at a time")
        empty = empty_instance(budget, int(horizon), names)
        scale = units_for(policy, units, empty)
        policy, empty = policy_in(scale, policy, empty), instance_in(scale, empty)
        units = None if units is None else scale
        self._open(_settled(policy, empty), empty, units, Past(empty._requests), (0, 0))

    def _open(
        self,
        policy: Any,
        empty: Instance,
        units: Units | None,
        past: Past,
        counts: tuple[int, int],
        format_1: bool = False,
    ) -> None:
        self._policy, self._horizon, self._names = policy, empty.horizon, empty._names
        self._given_units, self._units = units, units or units_for(policy, None, empty)
        self._counts, self._lock = np.array(counts, np.int64), threading.RLock()
        journal = Journal(policy, empty, past, units is not None, format_1)
        self._mixed, self._singly = bool(journal.run.shadows), singly(journal.run)
        slow = self._mixed or needs_past(journal.run) or numba.config.DISABLE_JIT
        self._quick = None if slow else Quick(journal.run, self._units, self._counts)
        self._journal, self._course = journal, self._quick or journal

    # Where it stands

    @property
    def horizon(self) -> int:
        """The last period in which a request may come."""
        return self._horizon

    @property
    def period(self) -> int:
        """The period of the last request, or 0 before the first."""
        return int(self._counts[PERIOD])

    @property
    def decided(self) -> int:
        """How many requests it has answered."""
        return int(self._counts[DECIDED])

    @property
    def reward(self) -> float:
        """The total reward of the actions chosen so far."""
        with self._lock:
            return self._course.run.progress.reward * self._units.reward

    @property
    def remaining(self) -> Floats:
        """What is left of each budget."""
        with self._lock:
            return self._course.run.remaining * self._units.resources

    @property
    def prices(self) -> Floats | None:
        """The prices as the last request left them, or None for a shield, a blend or a guard."""
        if self._mixed:
            return None
        with self._lock:
            twin, units = self._course.run.fork(0), self._units
        settle(twin.state, twin.now)
        return twin.state.anchor * units.reward / units.resources

    @property
    def alarm_time(self) -> int | None:
        """The period after which a guard raised its alarm, if it has."""
        with self._lock:
            return self._course.run.alarm_time

    @property
    def promised(self) -> float | None:
        """What a shield or a blend has promised to earn by now, or None for another policy."""
        with self._lock:
            promised = self._course.run.promised
        return promised and promised * self._units.reward

    @property
    def overruled(self) -> int | None:
        """In how many requests a shield has overruled its policy, or a blend its rounding."""
        with self._lock:
            return self._course.run.overruled

    # Requests

    def choose(self, request: Request, remaining: ArrayLike | None = None) -> int | None:
        """Decide a request, and count the sale as made.

        Args:
            request: Its period may repeat or skip ahead, but not go back or pass the horizon. An
                empty menu moves the clock, and counts as a request.
            remaining: Your own count of what is left. The call is refused if ours differs.

        Returns:
            The position of the chosen action in the menu, or None to decline.
        """
        with self._lock:
            choice = UNCHECKED
            if self._quick and type(request) is Request:
                choice = self._quick.attempt(*request, remaining)
            if choice == UNCHECKED:
                choice = self._choose_carefully(request, remaining)
        return None if choice < 0 else choice

    def _choose_carefully(self, request: Request, remaining: ArrayLike | None) -> int:
        if not all(hasattr(request, field) for field in Request._fields):
            raise ValueError(f"request must be a Request, not {request!r:.60}")
        check_rows(rewards=request.rewards, consumption=request.consumption)
        rewards = non_negative("rewards", request.rewards, "actions")
        units, shape = self._units, (len(rewards), len(self._units.resources))
        idle = not len(rewards) and np.size(request.consumption) == 0
        given = (
            np.empty(shape) if idle else in_order("consumption", request.consumption, self._names)
        )
        use = non_negative("consumption", given, "actions", "resources")
        if use.shape != shape:
            raise ValueError(f"consumption has shape {use.shape}, not {shape}")
        period = self._checked_period(request.period)
        if remaining is not None:
            self._check_remaining(in_order("remaining", remaining, self._names))
        if self._quick:
            return self._quick.choose(period, rewards, use)
        # After an empty menu, the period's first request may still come.
        time = max(period - idle, self._journal.run.time)
        choice = self._journal.choose(time, rewards / units.reward, use / units.resources)
        self._counts[:] = period, self.decided + 1
        return choice

    def _checked_period(self, period: float) -> int:
        if isinstance(period, float) and period.is_integer():  # as from dividing seconds
            period = int(period)
        if not isinstance(period, Integral) or period < 1:
            raise ValueError(f"period must be a whole number from 1 on, not {period!r}")
        if period > self._horizon:
            raise ValueError(
                f"period {period} is past the horizon, which ends with period {self._horizon}; "
                "start a new Live for what follows"
            )
        if period < self.period:
            raise ValueError(f"period {period} is over: a request of period {self.period} has come")
        if period == self.period and self._singly:
            raise ValueError(f"period {period}: {ONE_A_PERIOD}")
        return int(period)

    def _check_remaining(self, remaining: Any) -> None:
        # A count that is kept in float32 is only that precise.
        tolerance = 1e-6 if getattr(remaining, "dtype", None) == np.float32 else _PRECISION
        try:
            error = np.abs(self.remaining - np.asarray(remaining, float))
            agrees = (error <= tolerance * self._size()).all()
        except (TypeError, ValueError):
            agrees = False
        if not agrees or np.ma.is_masked(remaining):
            raise ValueError(
                f"remaining is {remaining}, but the actions chosen leave {self.remaining}"
            )

    def _size(self) -> Floats:
        run = self._course.run
        return (run.instance.budget + np.maximum(run.added, 0)) * self._units.resources

    # What the world does

    def add_budget(self, amounts: Amounts) -> None:
        """Top the budgets up or cut them. The change is spread over the periods left.

        Args:
            amounts: What to add to each budget, in order or by name. A negative amount is a cut, of
                at most what remains.
        """
        units = self._units.resources
        added = self._in_order("amounts", amounts)
        with self._lock:
            remaining = self.remaining
            for j in np.flatnonzero(-added > remaining + _PRECISION * self._size()):
                raise ValueError(
                    f"cannot cut {-added[j]:g} of resource {j}: {remaining[j]:g} is left"
                )
            self._change(Change(np.maximum(added, -remaining) / units, 0.0, 0 * units))

    def correct(self, reward: float = 0, consumption: Amounts = 0) -> None:
        """Record that a sale turned out otherwise than its request said.

        Args:
            reward: How much more it earned, or if negative how much less.
            consumption: How much more it used of each resource. If that is more than was left,
                `remaining` shows 0 until a top-up covers the debt.
        """
        money, units = self._units.reward, self._units.resources
        (gain,) = differences("reward", reward, 1).tolist()
        use = self._in_order("consumption", consumption)
        with self._lock:
            spent = self._course.run.state.spent * units
            for j in np.flatnonzero(-use > spent + _PRECISION * self._size()):
                raise ValueError(
                    f"cannot return {-use[j]:g} of resource {j}: {spent[j]:g} was sold"
                )
            if -gain * (1 - _PRECISION) > self.reward:
                raise ValueError(f"cannot return a reward of {-gain:g}: {self.reward:g} was earned")
            self._change(Change(0 * units, gain / money, use / units))

    def refund(self, reward: float, consumption: Amounts) -> None:
        """Undo a sale, or a part of one. Only a refund of more than was ever sold is refused.

        Args:
            reward: What is paid back.
            consumption: What comes back of each resource.
        """
        paid, use = non_negative("reward", reward), self._in_order("consumption", consumption)
        self.correct(-float(paid), -non_negative("consumption", use, "resources"))

    def _in_order(self, name: str, amounts: Any) -> Floats:
        if self._names and (isinstance(amounts, Mapping) or names_of(amounts)):
            amounts = {str(key): amount for key, amount in amounts.items()}
            if unknown := [key for key in amounts if key not in self._names]:
                raise ValueError(f"{name} names {unknown[0]!r}, which is not in {[*self._names]}")
            amounts = [amounts.get(key, 0) for key in self._names]
        elif isinstance(amounts, Mapping):
            raise ValueError(f"{name} must be in order, since this Live's budget had no names")
        return differences(name, in_order(name, amounts, self._names), len(self._units.resources))

    def _change(self, change: Change) -> None:
        if change.budget.any() or change.reward or change.use.any():
            self._course.change(change)

    # Restarts

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            return {
                "horizon": self._horizon,
                "period": self.period,
                "decided": self.decided,
                "resources": self._names,
                "units": self._given_units,
                "budget": self._course.run.instance.budget,
                "format_1": self._course.run.format_1,
                "policy": self._policy,
                "past": self._course.past(),
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        empty = empty_instance(state["budget"], state["horizon"], state["resources"])
        counts = state["period"], state["decided"]
        self._open(
            state["policy"],
            empty,
            state["units"],
            state["past"],
            counts,
            state.get("format_1", True),
        )

    def __copy__(self) -> "Live":
        return copy.deepcopy(self)  # a twin that shared a user's policy would disturb it

    def to_json(self) -> str:
        """Return all that it takes to go on from here, as JSON text."""
        return documents.text_of("Live", self.__getstate__())

    def save(self, path: documents.Place) -> None:
        """Write `to_json()` to the file at `path`, whole or not at all, for its owner alone to
        read.
        """
        with self._lock:  # so that an older state cannot overwrite a newer one
            documents.save(path, self.to_json())

    @classmethod
    def from_json(cls, text: str | bytes) -> "Live":
        """Return the `Live` that `to_json` described in this text. It goes on as that one would."""
        try:
            return documents.from_text(text, "Live", cls._restored)
        except ValueError as error:
            raise ValueError(f"the text {error}") from None

    @classmethod
    def load(cls, path: documents.Place) -> "Live":
        """Return the `Live` that `save` wrote to the file at `path`."""
        return documents.load(path, "Live", cls._restored)

    @classmethod
    def _restored(cls, state: dict[str, Any]) -> "Live":
        live = cls.__new__(cls)
        live.__setstate__(state)
        return live


def _words(values: Any) -> Names:
    """Its labels, unless they are positions."""
    return names_of(in_order("prediction", values, ()))


def _settled(policy: Any, empty: Instance) -> Any:
    """With a plan in place of each history. `policy` is our own copy, unless it is fitted."""
    if isinstance(policy, Paced) and policy._planner is not None:
        return replace(policy, _planner=Settled(*policy._planner.for_instance(empty)))
    if hasattr(policy, "policy"):
        vars(policy)["policy"] = _settled(policy.policy, empty)
    if hasattr(policy, "policies"):
        vars(policy)["policies"] = tuple(_settled(one, empty) for one in policy.policies)
    return policy
