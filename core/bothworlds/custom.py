"""Policies written in plain Python.

Their `choose(request, remaining)` returns the position of an action in the request's menu, or
None to decline.
"""

import os
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bothworlds.arguments import Floats, Ints, spans
from bothworlds.engine.descent import Descent, Steering
from bothworlds.engine.jit import compiled
from bothworlds.engine.state import Progress
from bothworlds.instance import price_vector

_CELLS = 2**17  # about so many amounts are made dense at a time


class Request(NamedTuple):
    """One request, as a policy is shown it.

    Attributes:
        period: Its period, from 1 to the horizon.
        rewards: The reward of each of its K actions.
        consumption: Each action's use of each resource, with shape (K, m).
    """

    period: int
    rewards: Floats
    consumption: Floats


class Chooser(Protocol):
    def choose(self, request: Request, remaining: Floats) -> int | None: ...


class PolicyError(ValueError):
    """A policy written in Python overspent, gave no valid action, or raised an exception."""


@dataclass(frozen=True, eq=False)
class Custom:
    """A policy of your own, in the form that `run` takes.

    Args:
        make: Your class. Each run makes it as make(prediction, budget, horizon). Its
            `choose(request, remaining)` returns a position in the menu, or None to decline. A run
            can record its attribute `prices`, if it has one.
        prediction: The predicted price of each resource, or one number for all of them.
    """

    make: Callable[[Floats, Floats, int], Chooser]
    prediction: ArrayLike

    def _steer(self, run: Descent, stop: int) -> Steering:
        state, budget = run.state, run.instance.budget
        if len(run.instance._requests.price_lists) or run.overdraw:
            raise ValueError("a custom policy takes menus only, and cannot overdraw")
        prediction = price_vector("prediction", self.prediction, run.instance)
        added = None
        period, arrival, reward, noted = 0, 0, 0.0, 0
        run.priced, run.needs_past = False, True
        try:
            chooser = run.recall((0, 0), self.make, prediction, budget.copy(), stop)
            while True:  # another request may still come in the last period
                if run.added is not added:
                    added, total = run.added, budget + run.added
                    books = total, state.limit, state.spent, state.rounding, state.last_used
                    remaining = np.maximum(total - state.spent, 0)
                for period, rewards, use in _arrivals(run):
                    if run.mode.watch:
                        noted = _note_prices(run, chooser, noted, period)
                    request = Request(period, rewards.copy(), use.copy())
                    arrival += 1
                    choice = run.recall((arrival, period), _ask, chooser, request, remaining.copy())
                    if choice is None:
                        continue
                    if not _spend(use[choice], period - 1, *books, remaining):
                        raise PolicyError(
                            f"overspent: it chose to use {use[choice]} with {remaining} left"
                        )
                    reward += float(rewards[choice])
                    if len(run.trace.actions):
                        run.trace.actions[arrival - 1] = choice
                run.progress = Progress(run.arrived, arrival, reward=reward)
                if run.mode.watch:
                    noted = _note_prices(run, chooser, noted, run.time)
                yield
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
    batch = max(_CELLS * len(requests.peak_use) // (len(requests.rewards) * requests.width + 1), 1)
    for first in range(new.start, new.stop, batch):
        part = slice(first, min(first + batch, new.stop))
        kinds = requests.kinds[part]
        starts = requests.first_option[kinds].astype(np.int64)
        sizes = requests.first_option[kinds + 1] - starts
        options = spans(starts, sizes)
        edges = requests.first_use[options].astype(np.int64)
        counts = requests.first_use[options + 1] - edges
        use, entries = np.zeros((len(options), requests.width)), spans(edges, counts)
        rows = np.repeat(np.arange(len(options)), counts)
        use[rows, requests.resources[entries]] = requests.amounts[entries]
        rewards, ends = requests.rewards[options], np.cumsum(sizes).tolist()
        for period, start, end in zip(
            requests.periods[part].tolist(), [0, *ends], ends, strict=False
        ):
            yield period + 1, rewards[start:end], use[start:end]


def _ask(chooser: Chooser, request: Request, remaining: Floats) -> int | None:
    size = len(request.rewards)
    choice = chooser.choose(request, remaining) if size else None
    whole = isinstance(choice, int | np.integer) and not isinstance(choice, bool)
    if choice is not None and not (whole and 0 <= choice < size):
        raise PolicyError(f"returned {choice!r}, not None or a position in its menu of {size}")
    return choice


@compiled
def _spend(
    used: Floats,
    period: int,
    budget: Floats,
    limit: Floats,
    spent: Floats,
    rounding: Floats,
    last_used: Ints,
    remaining: Floats,
) -> bool:
    """Enter a sale in the books, if it fits."""
    for j in range(len(used)):
        if used[j] > 0 and spent[j] + used[j] > limit[j]:
            return False
    for j in range(len(used)):
        addend = used[j] - rounding[j]  # Kahan's sum, as in the loop
        total = spent[j] + addend
        spent[j], rounding[j] = total, (total - spent[j]) - addend
        last_used[j] = period if used[j] > 0 else last_used[j]
        left = budget[j] - total
        # Rounded up a little, where that lets 0.3 - 0.1 - 0.1 still cover 0.1.
        remaining[j] = max(
            left if left == np.floor(left) else (budget[j] + limit[j]) / 2 - total, 0
        )
    return True


def _describe(error: BaseException) -> str:
    if isinstance(error, PolicyError):
        return str(error)
    not_theirs = "site-packages", "<", f"{Path(__file__).parent}{os.sep}"
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not any(part in frame.filename for part in not_theirs)
    ]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"raised {type(error).__name__}: {error}{place}"
