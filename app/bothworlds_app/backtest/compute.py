"""Run every policy on a user's requests, and measure them against hindsight."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

import bothworlds as bw
from bothworlds_app.backtest.files import Budgets, Offers
from bothworlds_kit import Row
from bothworlds_kit.arrays import Floats, Ints
from proofs_checks.evidence.sampling.built_in import BUILT_IN

FORMAT = 1
_PLOTTED = 500  # periods at which prices are kept
_STATIONARITY_WORK = 10**8  # actions looked at in all, which sets how many prices are tried


@dataclass(frozen=True, eq=False)
class Track:
    """What one policy did."""

    rows: Ints  # for each period with requests, the offer taken, or -1
    times: Ints  # the periods, from 0, at which `prices` were kept
    prices: Floats


@contextmanager
def _solving(*files: Offers) -> Iterator[None]:
    try:
        yield
    except bw.SolverError as error:
        names = ", ".join(str(offers.path) for offers in files)
        raise ValueError(
            f"{names}: {error}. Do the amounts in one column span ten or more powers of ten?"
        ) from None


def fitted_policy(earlier: list[Offers], budgets: Budgets, horizon: int) -> bw.Paced:
    """Paced as it learns from earlier files, each with the same budget per period."""
    paths = [offers.instance(budgets.amounts * offers.horizon / horizon) for offers in earlier]
    with _solving(*earlier):
        return bw.Paced.fit(paths)


def prediction_of(budgets: Budgets, fitted: bw.Paced | None) -> Floats | None:
    return budgets.prediction if fitted is None else np.asarray(fitted.prediction)


def backtest(
    offers: Offers, budgets: Budgets, fitted: bw.Paced | None, delta: float, time_limit: float
) -> tuple[Row, dict[str, Track]]:
    """The results in the form of the JSON file, and each policy's track."""
    instance = offers.instance(budgets.amounts)
    prediction = prediction_of(budgets, fitted)
    with _solving(offers), warnings.catch_warnings(action="ignore", category=UserWarning):
        relaxed = bw.relaxation(instance, time_limit=time_limit)  # the results say if it is exact
    optimum = bw.offline_optimum(instance, time_limit)
    trials = int(
        np.clip(_STATIONARITY_WORK * delta / (len(offers.rewards) + offers.use.nnz), 1, 1000)
    )
    stationarity = bw.stationarity(instance, delta, trials=trials)
    alpha = bw.alpha_star(instance)

    def by_resource(values: Any) -> Row:
        return dict(zip(budgets.names, np.asarray(values).tolist(), strict=True))

    # The paper's steps assume rewards and uses of order 1, so the policies work in those units.
    reward_unit = offers.rewards.max() or 1.0
    units = offers.use.max(axis=0).toarray().ravel()
    units = np.where(units > 0, units, budgets.amounts)  # an unused one has no other measure
    units[units == 0] = 1.0
    scaled = offers.in_units(reward_unit, units).instance(budgets.amounts / units)
    start = np.zeros(len(units)) if prediction is None else prediction * units / reward_unit
    policies = {make.key: make(start, offers.horizon) for make in BUILT_IN.values()}
    policies |= {"main": bw.MainAlgorithm(start, delta), "paced": fitted or policies["paced"]}
    firsts, every = np.cumsum(offers.sizes) - offers.sizes, -(-offers.horizon // _PLOTTED)
    results: dict[str, Row] = {}
    tracks = {}
    for name, policy in policies.items():
        # A fitted policy keeps the units of the files that it learnt from.
        played, money, amount = (
            (instance, 1.0, 1.0) if policy is fitted else (scaled, reward_unit, units)
        )
        outcome = bw.run(policy, played, actions=True, prices=True, every=every)
        assert outcome.actions is not None and outcome.prices is not None
        choices = outcome.actions[offers.periods]
        rows = np.where(choices < 0, -1, firsts + choices)
        tracks[name] = Track(
            rows, np.arange(every - 1, offers.horizon, every), outcome.prices * money / amount
        )
        reward, shift = math.fsum(offers.rewards[rows[rows >= 0]].tolist()), offers.origin - 1
        # What never sufficed for any action has run out by the first period.
        ran_out = (np.maximum(outcome.depletion_times, 1) + shift).astype(object)
        ran_out[~outcome.depleted] = None
        results[name] = {
            "reward": reward,
            "remaining": by_resource(outcome.remaining * amount),
            "ran_out": by_resource(ran_out),
            "switched": outcome.switch_time and outcome.switch_time + shift,
        }
    benchmarks = [results[name]["reward"] for name in ("prd", "mda")]
    # Every policy's decisions are a feasible plan too, so a bound below one of them is wrong.
    lower = max(optimum.lower, *(result["reward"] for result in results.values()))
    trusted = lower <= optimum.upper * (1 + 1e-9)
    upper = min(optimum.upper, relaxed.value * (1 + 1e-9)) if trusted else relaxed.value
    optimum = bw.Optimum(lower, max(upper, lower))
    for result in results.values():
        result["regret"] = {end: bound - result["reward"] for end, bound in vars(optimum).items()}
        result["gap"] = bw.gap(result["reward"], *benchmarks)
    document = {
        "format": FORMAT,
        "horizon": offers.horizon,
        "budgets": by_resource(budgets.amounts),
        "optimum": {"lower": optimum.lower, "upper": optimum.upper, "exact": optimum.exact},
        "relaxation": {
            "value": relaxed.value,
            "prices": by_resource(relaxed.prices),
            **({} if relaxed.exact else {"lower": max(relaxed.lower, lower)}),
        },
        "prediction": None
        if prediction is None
        else {
            "prices": by_resource(prediction),
            "error": float(np.abs(prediction - relaxed.prices).sum()),
        },
        "stationarity": {"delta": delta, "lambda": stationarity.value, "exact": stationarity.exact},
        "alpha_star": alpha if math.isfinite(alpha) else None,
        "policies": results,
    }
    return document, tracks
