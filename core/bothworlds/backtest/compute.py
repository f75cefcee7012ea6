"""Run every policy on a user's requests, and measure them against hindsight."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

import bothworlds as bw
from bothworlds.arguments import Floats, Ints
from bothworlds.backtest.offers import Budgets, Offers
from bothworlds.backtest.periods import Clock
from bothworlds.backtest.requests import RequestLog
from bothworlds.mixing.known import Known
from bothworlds.support import Row
from bothworlds.support.built_in import BUILT_IN
from bothworlds.support.policy_file import FilePolicy
from bothworlds.support.tasks import seeded_globals

_ROUNDING = 2.0**-49  # as a share of a budget


class Shortages:
    def __init__(self, offers: Offers, budgets: Floats) -> None:
        self._offers, self._budgets, self._columns = offers, budgets, offers.use.tocsc()
        self._request_of = np.repeat(np.arange(len(offers.sizes)), offers.sizes)

    def remaining(self, taken: Ints) -> Floats:
        """In the file's units, with no rounding from the policy's."""
        sold = self._offers.use[taken[taken >= 0]].tocsc()
        spent = [math.fsum(part.tolist()) for part in np.split(sold.data, sold.indptr[1:-1])]
        left = self._budgets - spent
        return np.where(left > _ROUNDING * self._budgets, left, 0.0)

    def requests(self, taken: Ints, remaining: Floats) -> list[Ints]:
        """For each resource, the requests with an offer that would have paid more than the row
        `taken`, but needed more than was left."""
        offers, columns, found = self._offers, self._columns, []
        earned = np.where(taken < 0, 0, offers.rewards[taken])
        for j, least in enumerate(remaining):
            entries = slice(columns.indptr[j], columns.indptr[j + 1])
            rows, amounts = columns.indices[entries], columns.data[entries]
            requests = self._request_of[rows]
            # Summed from the end, since little is left there and so little is rounded.
            later = np.cumsum((amounts * (taken[requests] == rows))[::-1])[::-1]
            doubtful = np.flatnonzero(amounts > least + later)
            asked = requests[doubtful]
            left = least + later[np.searchsorted(requests, asked)]
            short = amounts[doubtful] > left + _ROUNDING * self._budgets[j]
            found.append(np.unique(asked[short & (offers.rewards[rows[doubtful]] > earned[asked])]))
        return found


FORMAT = 1
_APART = 0.05  # of the LP; GAP divides by the difference of PRD and MDA, and is noise below this
_PLOTTED = 500  # periods at which prices are kept


@dataclass(frozen=True, eq=False)
class Track:
    """What one policy did."""

    rows: Ints  # for each request, the offer taken, or -1
    times: Ints  # the periods, from 0, at which `prices` were kept
    prices: Floats


@contextmanager
def _solving(*files: Offers) -> Iterator[None]:
    try:
        yield
    except bw.SolverError as error:
        names = ", ".join(str(offers.source) for offers in files)
        raise ValueError(
            f"{names}: {error}. Do the amounts in one column span ten or more powers of ten?"
        ) from None


def fitted_policy(earlier: list[RequestLog]) -> bw.Paced:
    with _solving(*(log.offers for log in earlier)):
        return bw.Paced.fit(log.instance for log in earlier)


def prediction_of(budgets: Budgets, fitted: bw.Paced | None) -> Floats | None:
    return budgets.prediction if fitted is None else np.asarray(fitted.prediction)


def built_in(log: RequestLog, fitted: bw.Paced | None, delta: float) -> dict[str, Any]:
    """The shield is told what the log shows, so that it can also be saved for a service."""
    start = log.prediction if fitted is None else fitted.prediction
    policies = {make.key: make(start, log.offers.horizon) for make in BUILT_IN.values()}
    paced = fitted or policies["paced"]
    return policies | {
        "main": bw.MainAlgorithm(start, delta),
        "paced": paced,
        "warm_mda": bw.MirrorDescent(start),
        "shield": bw.Shielded(paced, start, **Known.of(log.instance)._asdict()),
    }


def backtest(
    log: RequestLog,
    fitted: bw.Paced | None,
    delta: float,
    time_limit: float,
    own: Sequence[FilePolicy] = (),
    *,
    brief: bool = False,
) -> tuple[Row, dict[str, Track]]:
    """The results in the form of the JSON file, and each policy's track. `brief` ones have the LP
    alone to measure by."""
    offers, budgets, instance = log.offers, log.budgets, log.instance
    prediction = prediction_of(budgets, fitted)
    start = log.prediction if prediction is None else prediction
    policies = built_in(log, fitted, delta)
    for make in own:
        name = make.name
        while name in (*policies, *BUILT_IN, "period", "first_row"):
            name += "'"
        policies[name] = make(start, offers.horizon)
    # First, so that a fault in a user's policy does not wait for the solvers.
    played = _all_played(policies, log)
    results = {name: result for name, (result, _) in played.items()}
    with _solving(offers), warnings.catch_warnings(action="ignore", category=UserWarning):
        relaxed = bw.relaxation(instance, time_limit=time_limit)  # the results say if it is exact

    by_resource = partial(_by_resource, log)
    most = max(result["reward"] for result in results.values())
    document = {
        "format": FORMAT,
        "horizon": offers.horizon,
        **({"clock": _clock(offers.clock)} if offers.clock else {}),
        "budgets": by_resource(budgets.amounts),
        "units": {"reward": log.units.reward, "resources": by_resource(log.units.resources)},
        "relaxation": {
            "value": relaxed.value,
            "prices": by_resource(relaxed.prices),
            **({} if relaxed.exact else {"lower": max(relaxed.lower, most)}),
        },
        "prediction": None
        if prediction is None
        else {
            "prices": by_resource(prediction),
            "error": float(np.abs(prediction - relaxed.prices).sum()),
        },
        **({} if brief else _in_hindsight(log, results, relaxed.value, delta, time_limit)),
        "policies": results,
    }
    return document, {name: track for name, (_, track) in played.items()}


def _in_hindsight(
    log: RequestLog, results: dict[str, Row], bound: float, delta: float, time_limit: float
) -> Row:
    """It also adds each policy's regret and GAP to its results."""
    instance = log.instance
    optimum = bw.offline_optimum(instance, time_limit)
    stationarity = bw.stationarity(instance, delta)
    alpha = bw.alpha_star(instance)
    # Every policy's decisions are a feasible plan too, so a bound below one of them is wrong.
    lower = max(optimum.lower, *(result["reward"] for result in results.values()))
    trusted = lower <= optimum.upper * (1 + 1e-9)
    upper = min(optimum.upper, bound * (1 + 1e-9)) if trusted else bound
    optimum = bw.Optimum(lower, max(upper, lower))
    prd, mda = results["prd"]["reward"], results["mda"]["reward"]
    apart = abs(prd - mda) >= _APART * bound
    for result in results.values():
        result["regret"] = {end: value - result["reward"] for end, value in vars(optimum).items()}
        result["gap"] = bw.gap(result["reward"], prd, mda) if apart else None
    return {
        "optimum": {"lower": optimum.lower, "upper": optimum.upper, "exact": optimum.exact},
        "stationarity": {"delta": delta, "lambda": stationarity.value, "exact": stationarity.exact},
        "alpha_star": alpha if math.isfinite(alpha) else None,
    }


def _clock(clock: Clock) -> Row:
    return {"start": clock.start.isoformat(), "period_seconds": clock.seconds}


def _by_resource(log: RequestLog, values: Any) -> Row:
    return dict(zip(log.budgets.names, np.asarray(values).tolist(), strict=True))


def _all_played(policies: dict[str, Any], log: RequestLog) -> dict[str, tuple[Row, Track]]:
    shortages = Shortages(log.offers, log.budgets.amounts)
    return {name: _played(name, policy, log, shortages) for name, policy in policies.items()}


def _played(name: str, policy: Any, log: RequestLog, shortages: Shortages) -> tuple[Row, Track]:
    offers = log.offers
    firsts, every = np.cumsum(offers.sizes) - offers.sizes, -(-offers.horizon // _PLOTTED)
    try:
        with seeded_globals(0, "backtest"):
            run = bw.run(
                policy, log.instance, actions=True, prices=True, every=every, units=log.units
            )
    except bw.PolicyError as error:
        raise ValueError(f"{name}, on {offers.source}: {error}") from None
    assert run.actions is not None
    choices = run.actions if offers.crowded else run.actions[offers.periods]
    rows = np.where(choices < 0, -1, firsts + choices)
    shift = offers.origin - 1
    # What never sufficed for any action has run out by the first period.
    ran_out = (np.maximum(run.depletion_times, 1) + shift).astype(object)
    ran_out[~run.depleted] = None
    remaining = shortages.remaining(rows)
    refused = shortages.requests(rows, remaining)
    first_refused = [int(offers.periods[r[0]]) + offers.origin if len(r) else None for r in refused]
    result = {
        "reward": math.fsum(offers.rewards[rows[rows >= 0]].tolist()),
        "remaining": _by_resource(log, remaining),
        "ran_out": _by_resource(log, ran_out),
        "first_refused": _by_resource(log, first_refused),
        "refused": _by_resource(log, [*map(len, refused)]),
        "switched": run.switch_time and run.switch_time + shift,
        **({} if run.promised is None else {"promised": run.promised, "overruled": run.overruled}),
    }
    times = np.arange(every - 1, offers.horizon, every)
    unknown = np.full((len(times), len(log.resources)), np.nan)
    return result, Track(rows, times, unknown if run.prices is None else run.prices)
