"""A run in progress: the loop's state, and the few things that a policy may do to it."""

import copy
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal

import numpy as np

from bothworlds.arguments import Floats
from bothworlds.engine.loop import advance
from bothworlds.engine.scaling import rescale
from bothworlds.engine.state import (
    SLACK,
    Mode,
    Now,
    Progress,
    Reached,
    Shop,
    State,
    Trace,
    moved,
    settle,
)
from bothworlds.instance import Instance
from bothworlds.request_tables import Requests, some_arrivals

Reference = Literal["euclidean", "weighted", "entropy"]

# A policy is a generator that yields whenever it needs a request that has not yet arrived.
# A whole run never yields; a live one yields after each request.
Steering = Iterator[None]

NO_TRACE = Trace(np.empty((0, 0), np.int64), np.empty((0, 0)), np.empty((0, 3)))
# Python sees Ctrl-C only between calls of the loop, so each call visits about this many numbers.
_VISITS = 2**25


class Descent:
    """Mirror descent on the prices, resumable at any period."""

    def __init__(self, instance: Instance, *, overdraw: bool = False, fill: bool = False) -> None:
        self.instance = instance
        self.overdraw = overdraw
        self.arrived = instance.horizon
        self.mode = Mode(fill=fill)
        self.progress = Progress()
        self.trace = NO_TRACE
        self.priced = True  # a user's policy may have no prices to keep
        self.step_moved = False
        self.periods_by_step: Counter[float] = Counter()
        self.switch_time: int | None = None
        self.alarm_time: int | None = None
        # A live run keeps what a user's code has answered, by request and `place`: see Live.
        self.answers: dict[tuple[int, ...], Any] | None = None
        self.place: tuple[int, ...] = ()  # of this run, among the shadows of others
        self.has_units = False  # whether the user has said what counts as 1
        # A Live that was begun in format 1 keeps its rules, since to restore one may replay it.
        self.format_1 = False
        self.known: Any = None  # of the requests beforehand, if a policy needs that
        self.totals: Floats | None = None  # of a shield: see mixing/reserve.py
        self.singly = False  # whether the policy takes only one request a period
        self.loop: Callable[..., Reached] = advance
        self.pacing: tuple[Any, ...] = ()  # what another loop takes besides
        self.shadows: Sequence[Descent] = ()  # the runs of policies that this one consults
        # With these and `state`, a policy can go on where it was, unless it needs the past.
        self.kept: dict[str, Floats] = {}
        self.needs_past = False
        self.released = instance.horizon

        rate, requests = instance.rate, instance._requests
        start, anchor, weight, spent, rounding, today, used = np.zeros((7, len(rate)))
        self.added = np.zeros(len(rate))  # to the budget, since the start
        # The compensation term of that sum, and the size of all that was ever added or amended.
        self.added_rounding, self.turnover = np.zeros((2, len(rate)))
        kinds, shelves = len(requests.peak_use), len(requests.shelves.products)
        sizes: tuple[Any, ...] = kinds, len(rate), (shelves, 2), requests.picks
        self.state = State(
            start=start,
            anchor=anchor,
            since=np.zeros(instance.resources, np.int64),
            rate=rate,
            by_rate=np.argsort(-rate),
            weight=weight,
            per_price=np.ones(len(rate)),
            per_use=np.ones(len(rate)),
            unit=np.zeros(len(rate) + 1),
            sums=np.zeros((len(rate) + 1, 2)),
            seen=np.zeros(4),
            measure=np.ones(len(rate)),
            spent=spent,
            rounding=rounding,
            limit=np.full(len(rate), np.inf) if overdraw else instance.budget * SLACK,
            last_used=np.full(instance.resources, -1),
            today=today,
            costs=np.zeros(len(rate) + 64),
            bends=np.zeros((len(rate), 2)),
            used=used,
            chosen=np.zeros(requests.picks, np.int64),
            shop=Shop(*map(np.zeros, sizes)) if len(requests.price_lists) else None,
        )

    @property
    def time(self) -> int:
        return self.progress.time

    @property
    def left(self) -> int:
        return self.instance.horizon - self.time

    @property
    def now(self) -> Now:
        return Now(self.time, 0, self.progress.step, self.mode.entropy)

    @property
    def engine(self) -> tuple[Requests, State, Trace]:
        return self.instance._requests, self.state, self.trace

    @property
    def live(self) -> bool:
        return self.answers is not None

    @property
    def promised(self) -> float | None:
        return (
            None if self.totals is None else max(self.progress.reward - self.totals[0].item(), 0.0)
        )

    @property
    def overruled(self) -> int | None:
        return None if self.totals is None else int(self.totals[1])

    def recall(self, when: tuple[int, int], ask: Callable[..., Any], *arguments: object) -> Any:
        """Ask a user's code, after so many requests and periods. A live run that starts over does
        not ask it again."""
        if self.answers is None:
            return ask(*arguments)
        if (key := (*when, *self.place)) not in self.answers:
            self.answers[key] = ask(*arguments)
        return self.answers[key]

    def keep_prices(self, every: int) -> None:
        rows = self.instance.horizon // every
        self.mode = self.mode._replace(watch=every)
        prices = np.empty((rows, self.instance.resources))
        self.trace = self.trace._replace(prices=prices, gauges=np.empty((rows, 3)))

    def restart(
        self,
        prices: Floats,
        step: float,
        reference: Reference = "euclidean",
        *,
        default: bool = False,
    ) -> None:
        """Start afresh from these prices. What was spent and earned stays.

        A `default` step is in the units that the requests show, unless the run has its own.
        """
        state, requests = self.state, self.instance._requests
        state.start[:] = state.anchor[:] = prices
        state.since[:] = self.time
        self.progress = self.progress._replace(step=float(step), theta=0.0, phi=0.0)
        self.mode = self.mode._replace(
            entropy=reference == "entropy",
            weighted=reference == "weighted",
            learning=default and not self.has_units,
            self_tuning=False,
        )
        if self.mode.learning:
            if len(requests.price_lists):
                state.unit[:-1], state.unit[-1] = 1.0, requests.price_lists.max()
            rescale(state, self.mode, self.now)
            return
        state.weight[:] = state.per_price[:] = state.per_use[:] = 1.0
        if self.mode.weighted:
            np.divide(1.0, state.rate**2, out=state.weight, where=state.rate > 0)
        self._sort_by_rate()

    def _sort_by_rate(self) -> None:
        self.state.by_rate[:] = np.argsort(-self.state.rate * self.state.per_use)

    def tune_itself(self, first_distance: float) -> None:
        """From now on the step is theta / sqrt(Phi), with theta at least `first_distance`."""
        if self.mode.watch > 1:
            self.keep_prices(every=1)  # the trace has a row for each period that updates theta
        if not self.mode.learning:  # in the reference function's own norm, or the step explodes
            self.state.per_use[:] = np.sqrt(self.state.weight)
            self.state.per_price[:] = 1 / self.state.per_use
            self._sort_by_rate()
        self.progress = self.progress._replace(theta=float(first_distance))
        self.mode = self.mode._replace(self_tuning=True, watch=1)
        self.step_moved = True

    def set_step(self, step: float) -> None:
        if step != self.progress.step:
            settle(self.state, self.now)
            self.progress = self.progress._replace(step=float(step))
            self.step_moved = True

    def release(self, periods: int) -> None:
        """Allow the budget of the first so many periods to be spent, and no more."""
        self.released, horizon = periods, self.instance.horizon
        added = self.added - (self.state.rate - self.instance.rate) * (horizon - periods)
        if not self.overdraw:
            budget = self.instance.budget * (periods / horizon) + added
            self.state.limit[:] = budget * SLACK + self.turnover * (SLACK - 1)

    def add_budget(self, amounts: Floats) -> None:
        """Aim to spend these amounts too, or that much less, evenly over the periods left."""
        state = self.state
        settle(state, self.now)
        self.added = _kahan_sum(self.added, amounts, self.added_rounding)
        self.turnover += np.abs(amounts)
        state.rate[:] = np.maximum(state.rate + amounts / max(self.left, 1), 0)
        if self.mode.learning:
            rescale(state, self.mode, self.now)
        self._sort_by_rate()
        self.release(self.released)
        for shadow in self.shadows:
            shadow.add_budget(amounts)

    def amend(self, reward: float, use: Floats) -> None:
        """An earlier sale earned and used this much more. The prices move as it would have moved
        them."""
        state, now = self.state, self.now
        settle(state, now)
        for j in np.flatnonzero(use):
            state.anchor[j] = moved(
                state.anchor[j], now.step * state.weight[j] * use[j], now.entropy
            )
        state.spent[:] = np.maximum(_kahan_sum(state.spent, use, state.rounding), 0)
        self.turnover += np.abs(use)
        self.release(self.released)
        self.progress = self.progress._replace(reward=self.progress.reward + reward)
        for shadow in self.shadows:  # it may not have made that sale
            shadow.add_budget(-use)

    def fork(self, watch: int) -> "Descent":
        """A separate run that goes on from where this one stands, and keeps no trace."""
        twin = copy.copy(self)
        twin.state = copy.deepcopy(self.state)
        twin.mode = self.mode._replace(watch=watch, origin=self.time)
        twin.trace = NO_TRACE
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
        while self.time < stop:
            self._call(self.next_pause(stop))

    def catch_up(self) -> None:
        """Serve the further requests of the period that has just ended."""
        periods, arrival = self.instance._requests.periods, self.progress.arrival
        if arrival < len(periods) and periods[arrival] < self.time:
            self._call(self.time)

    def _call(self, stop: int) -> None:
        reached = self.loop(*self.engine, self.mode, *self.pacing, self.progress, stop)
        self.progress = Progress(*reached)

    def past(self) -> Instance:
        """The subproblem of the requests that have been served."""
        served = some_arrivals(self.instance._requests, slice(self.progress.arrival))
        return self.instance._part(self.time, served)

    def next_pause(self, stop: int, visits: int | None = None) -> int:
        """A period up to `stop` that the loop reaches in a moment. It depends on no clock."""
        requests = self.instance._requests
        per_request = (len(requests.amounts) + len(requests.rewards)) // (
            len(requests.peak_use) or 1
        )
        events = (visits or _VISITS) // (per_request + len(self.state.rate) + 8) + 1
        if self.mode.watch:
            stop = min(stop, self.time + events * self.mode.watch)
        if (arrival := self.progress.arrival + events) < len(requests.periods):
            stop = min(stop, max(int(requests.periods[arrival]), self.time + 1))
        return stop

    @property
    def remaining(self) -> Floats:
        budget = self.instance.budget + self.added
        remaining = budget - self.state.spent
        rounding = (budget + self.turnover) * (SLACK - 1)
        return np.where(self.overdraw | (remaining > rounding), remaining, 0.0)


def _kahan_sum(total: Floats, amounts: Floats, rounding: Floats) -> Floats:
    """As in the loop. It updates the compensation term."""
    result = total + (addend := amounts - rounding)
    rounding[:] = (result - total) - addend
    return result
