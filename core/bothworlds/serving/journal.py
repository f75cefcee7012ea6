"""Take requests one at a time, for any built-in policy, in a way that can be taken up again.

A policy is a generator, which cannot be copied and which an exception ends. So we keep a run's
numbers at some checkpoint and all that has happened since, and can start a new generator on those.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bothworlds.arguments import Floats
from bothworlds.engine.descent import Descent
from bothworlds.engine.state import Progress
from bothworlds.instance import Instance
from bothworlds.request_tables import Requests, some_arrivals
from bothworlds.running import BuiltInPolicy

_LASTING = (
    *("start", "anchor", "since", "rate", "by_rate", "weight", "measure"),
    *("per_price", "per_use", "unit", "sums", "seen", "spent", "rounding", "limit", "last_used"),
)
_MOST_EVENTS = 512  # between checkpoints, if the policy does not need the past


class Change(NamedTuple):
    """To the budget, or else to what was earned and used."""

    budget: Floats
    reward: float
    use: Floats

    def make(self, run: Descent) -> None:
        if self.budget.any():
            run.add_budget(self.budget)
        else:
            run.amend(self.reward, self.use)


class Past(NamedTuple):
    requests: Requests  # since the checkpoint
    time: int = 0
    checkpoint: dict[str, Any] | None = None
    changes: tuple[tuple[int, int, Change], ...] = ()  # each after so many requests and periods
    answers: tuple[tuple[tuple[int, ...], Any], ...] = ()  # that users' code gave


def checkpoint_of(run: Descent) -> dict[str, Any]:
    arrays = {name: array.copy() for name, array in _arrays(run).items()}
    progress = run.progress._replace(arrival=0)
    return {"arrays": arrays, "progress": progress, "shadows": [*map(checkpoint_of, run.shadows)]}


def _arrays(run: Descent) -> dict[str, np.ndarray]:
    changes = {name: getattr(run, name) for name in ("added", "added_rounding", "turnover")}
    return {**{name: getattr(run.state, name) for name in _LASTING}, **run.kept, **changes}


def _resume(run: Descent, checkpoint: dict[str, Any]) -> None:
    arrays = _arrays(run)
    for name, saved in checkpoint["arrays"].items():  # format 1 has fewer
        arrays[name][:] = saved.reshape(arrays[name].shape)
    run.progress = Progress(*checkpoint["progress"])
    run.arrived = run.time
    for shadow, part in zip(run.shadows, checkpoint["shadows"], strict=True):
        _resume(shadow, part)


def needs_past(run: Descent) -> bool:
    return run.needs_past or any(map(needs_past, run.shadows))


def singly(run: Descent) -> bool:
    return run.singly or any(map(singly, run.shadows))


class Journal:
    def __init__(
        self, policy: BuiltInPolicy, empty: Instance, past: Past, has_units: bool, format_1: bool
    ) -> None:
        self._policy, self._empty, self._settings = policy, empty, (has_units, format_1)
        self._start(past)

    def _start(self, past: Past) -> None:
        self._broken, self._past, self._changes = True, past, [*past.changes]
        self._buffers: dict[str, np.ndarray] = {}
        heard = len(past.requests.periods)
        self._answers = {k: a for k, a in past.answers if k[0] <= heard and k[1] <= past.time}
        self._run = run = Descent(self._empty)
        run.arrived, run.answers = 0, self._answers
        run.has_units, run.format_1 = self._settings
        self._steering = self._policy._steer(run, self._empty.horizon)
        next(self._steering, None)
        if past.checkpoint:
            _resume(run, past.checkpoint)
        for arrivals, time, change in past.changes:
            self._feed(some_arrivals(past.requests, slice(arrivals)), time)
            change.make(run)
        self._feed(past.requests, past.time)
        self._broken = False

    def _feed(self, requests: Requests, time: int) -> None:
        run = self._run
        run.instance, run.arrived = replace(self._empty, _requests=requests), time
        next(self._steering, None)
        run.catch_up()

    @property
    def run(self) -> Descent:
        if self._broken:
            self._start(self._recorded())
        return self._run

    def _recorded(self) -> Past:
        return self._past._replace(changes=(*self._changes,), answers=(*self._answers.items(),))

    def past(self) -> Past:
        """As little as it takes to go on from here."""
        if needs_past(run := self.run):
            return self._recorded()
        return Past(self._empty._requests, run.time, checkpoint_of(run))

    @contextmanager
    def _event(self) -> Iterator[Descent]:
        """If it fails, the run is left halfway, and the next use starts over."""
        events = len(self._past.requests.periods) + len(self._changes)
        if events >= _MOST_EVENTS and not needs_past(self.run):
            self._start(self.past())
        run = self.run
        try:
            yield run
        except BaseException:
            self._broken = True
            raise

    def change(self, change: Change) -> None:
        with self._event() as run:
            change.make(run)
            self._changes.append((len(self._past.requests.periods), run.time, change))

    def choose(self, time: int, rewards: Floats, use: Floats) -> int:
        """Go on to this time, with this menu in its last period. It gives a position, or −1."""
        with self._event() as run:
            before = self._past.requests
            requests = self._with_request(time, rewards, use) if len(rewards) else before
            self._feed(requests, time)
            self._past = self._past._replace(requests=requests, time=time)
        sold = len(rewards) and run.state.chosen[0] >= 0
        return int(run.state.chosen[0]) - len(before.rewards) if sold else -1

    def _with_request(self, period: int, rewards: Floats, use: Floats) -> Requests:
        tables = self._past.requests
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
        return tables._replace(**grown)

    def _extended(self, name: str, old: np.ndarray, new: Any) -> np.ndarray:
        """Append in constant time on average, by keeping spare room behind each table."""
        size = len(old) + len(new)
        if len(self._buffers.get(name, ())) <= size:
            self._buffers[name] = np.concatenate([old, np.zeros(size + 1, old.dtype)])
        self._buffers[name][len(old) : size] = new
        return self._buffers[name][:size]
