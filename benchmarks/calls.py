"""Each public call, beside a peer or a plain limit. A case makes both, and that is not timed."""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import numpy as np
import pandas as pd
import peers
from shapes import Menus

import bothworlds as bw
import proofs_checks
from bothworlds.support.built_in import BUILT_IN

Pair = tuple[Callable[[], Any], Callable[[], Any]]
LOOP, LP, START = "a bare loop", "HiGHS on the LP", "starting up"


def _running(make: Callable[[Any], Any]) -> Callable[[Menus], Pair]:
    return lambda m: _afresh(partial(bw.run, make(m.prices)))(m)


def _afresh(call: Callable[..., Any], *more: Any) -> Callable[[Menus], Pair]:
    """An instance remembers its LP and its smallest uses."""
    return lambda m: (lambda: call(replace(m.instance), *more), m.loop)


def _solving(call: Callable[..., Any], *more: Any) -> Callable[[Menus], Pair]:
    return lambda m: (_afresh(call, *more)(m)[0], partial(peers.highs, m.rewards, m.use, m.budget))


def _listed(m: Menus) -> Pair:
    menus = [
        [*zip(*pair, strict=True)]
        for pair in zip(m.rewards.tolist(), m.dense.tolist(), strict=True)
    ]
    return partial(bw.Instance.from_menus, menus, m.budget), partial(json.dumps, menus)


def _requests(m: Menus) -> list[bw.Request]:
    return [bw.Request(t // m.crowd + 1, r, m.dense[t]) for t, r in enumerate(m.rewards)]


def _serving(make: Callable[[Menus], Any]) -> Callable[[Menus], Pair]:
    def pair(m: Menus) -> Pair:
        requests, policy, terms = _requests(m), make(m), (m.budget, m.horizon)
        return (
            lambda: [*map(bw.Live(policy, *terms).choose, requests)],
            lambda: [*map(peers.FiveLines(*terms).choose, requests)],
        )

    return pair


def _shield(m: Menus) -> bw.Shielded:
    told: dict[str, Any] = {"top_reward": m.rewards.max(), "largest_use": m.use.max()}
    return bw.Shielded(bw.Paced(m.prices), m.prices, crowd=m.crowd, **told)


def _own(m: Menus) -> Pair:
    policy = bw.Custom(lambda _, budget, horizon: peers.FiveLines(budget, horizon), 0)
    return partial(bw.run, policy, m.instance), _serving(_shield)(m)[1]


def _saving(m: Menus) -> Pair:
    live = bw.Live(bw.Paced.fit(m.instance), m.budget, m.horizon)
    text = live.to_json()
    return lambda: bw.Live.from_json(live.to_json()), lambda: json.dumps(json.loads(text))


def _log(m: Menus, stamped: bool) -> tuple[Path, dict[str, float]]:
    budgets = {f"r{j}": amount for j, amount in enumerate(m.budget)}
    table = pd.DataFrame(m.use.toarray().round(6), columns=[*budgets])
    periods = m.request // m.crowd + 1
    times = pd.to_datetime(periods + 2 * 10**9, unit="s") if stamped else periods
    path = Path(mkdtemp()) / "requests.csv"
    table.assign(period=times, reward=m.rewards.ravel(), id=m.request).to_csv(path, index=False)
    pd.Series(budgets, name="budget").rename_axis("resource").to_csv(path.with_name("budgets.csv"))
    return path, budgets


def _reading(stamped: bool, m: Menus) -> Pair:
    path, budgets = _log(m, stamped)
    ours = partial(bw.read_requests, path, budgets, request="id")
    return lambda: ours().instance, partial(pd.read_csv, path, parse_dates=["period"] * stamped)


def _python(*arguments: Any, cold: bool = False) -> None:
    environment = os.environ | ({"BOTHWORLDS_CACHE": mkdtemp()} if cold else {})
    command = [sys.executable, *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True, env=environment)


_START = partial(_python, "-c", "import numba, pandas; numba.njit(lambda: 0)()")


def _command(m: Menus) -> Pair:
    path, _ = _log(m, stamped=False)
    flags = "--budgets", path.with_name("budgets.csv"), "--request=id", "--time-limit=1"
    return partial(_python, "-m", "bothworlds", "run", path, *flags), _START


# For each call: what it is compared with, how many amounts the large input has, and its case.
ON_EVERY_SHAPE: dict[str, tuple[str, int, Callable[[Menus], Pair]]] = {
    "from_rows": (LOOP, 10**6, lambda m: (m.build, m.loop)),
    "from_arrays": (
        LOOP,
        10**5,
        lambda m: (partial(bw.Instance.from_arrays, m.rewards, m.dense, m.budget), m.loop),
    ),
    "from_menus": ("json.dumps", 20_000, _listed),
    **{f"run, {n}": (LOOP, 10**6, _running(partial(m, horizon=0))) for n, m in BUILT_IN.items()},
    "run, shield": (LOOP, 10**6, _running(lambda p: bw.Shielded(bw.Paced(p), p))),
    "run, blend": (
        LOOP,
        10**6,
        _running(lambda p: bw.Blend([bw.Greedy(p), bw.Paced(p)], [0.5] * 2)),
    ),
    "run, guard": (
        LOOP,
        10**6,
        lambda m: _running(partial(bw.Guarded, bw.MirrorDescent(0)))(replace(m, crowd=1)),
    ),
    "run, Custom": ("its five lines alone", 20_000, _own),
    "Live, Paced": ("five lines of NumPy", 20_000, _serving(lambda m: bw.Paced(m.prices))),
    "Live, shield": ("five lines of NumPy", 20_000, _serving(_shield)),
    "Live, Main": ("five lines of NumPy", 20_000, _serving(lambda m: bw.MainAlgorithm(m.prices))),
    "Live, saved and loaded": ("json alone", 20_000, _saving),
    "Paced.fit and a run": (LP, 10**5, _solving(lambda i: bw.run(bw.Paced.fit(i), i))),
    "relaxation": (LP, 10**5, _solving(bw.relaxation)),
    "offline_optimum, no search": (LP, 10**5, _solving(bw.offline_optimum, 0)),
    "dual_function": (LOOP, 10**6, _afresh(bw.dual_function, 0.1)),
    "alpha_star": (LOOP, 10**6, _afresh(bw.alpha_star)),
    "best_fixed_price": (LOOP, 10**5, _afresh(bw.best_fixed_price)),
    "stationarity": (LOOP, 10**5, _afresh(bw.stationarity, 0.05)),
    "read_requests": ("pandas.read_csv", 10**5, partial(_reading, False)),
    "read_requests, timestamps": ("pandas.read_csv", 10**5, partial(_reading, True)),
    "bothworlds run": (START, 10**5, _command),
}


def _zero_or_one(rng: np.random.Generator, building: bool) -> Pair:
    arrays = rng.random((300_000, 10)), (rng.random((300_000, 10, 5)) < 0.6) * 1.0, np.full(5, 75e3)
    build = partial(bw.Instance.from_arrays, *arrays)
    instance = build()
    ours = build if building else lambda: bw.run(bw.MirrorDescent(0), replace(instance))
    return ours, partial(peers.ten_by_five, *arrays, 300_000**-0.5)


def _shop(rng: np.random.Generator, building: bool) -> Pair:
    chances, prices = rng.beta(0.6, 6, (5000, 5000)), rng.uniform(0.05, 1, 5000)
    arrivals, draws = rng.integers(5000, size=10_000), rng.random((10_000, 3))
    terms: dict[str, Any] = {"arrivals": arrivals, "size": 3, "draws": draws}
    build = partial(bw.Instance.from_assortments, chances, prices, np.full(5000, 2), **terms)
    if building:
        return build, partial(np.argsort, chances)
    passes = arrivals.repeat(len(bw.GridRule.DEFAULT_STEPS) + 1)
    short = chances.astype(np.float32), prices.astype(np.float32), passes, np.float32(0.3)
    policy = bw.StochasticArrival(prices / 4, rule=bw.GridRule())
    return partial(bw.run, policy, build()), partial(peers.scan, *short)


def _units(rng: np.random.Generator) -> Pair:
    rewards, use = rng.random((3 * 10**6, 1)), np.ones((3 * 10**6, 1, 1))
    build = partial(bw.Instance.from_arrays, rewards, use, [len(rewards) // 2])
    return lambda: bw.offline_optimum(build()), partial(np.argsort, rewards.ravel())


def _beyond_its_runs(check: Callable[[Callable[..., Any]], Any]) -> Pair:
    """The limit is a user's own policy, on as many requests as the check puts to it."""
    asked = []

    def make(_: Any, budget: Any, horizon: int) -> peers.FiveLines:
        asked.append(horizon)
        return peers.FiveLines(budget, horizon)

    check(make)
    requests = [bw.Request(1, np.ones(1), np.ones((1, 1)))] * sum(asked)
    return partial(check, make), lambda: [*map(peers.FiveLines(np.ones(1), 9).choose, requests)]


def _falsify(make: Callable[..., Any]) -> Any:
    def statement(instance: bw.Instance, prediction: Any) -> tuple[float, float]:
        return bw.run(bw.Custom(make, prediction), instance).reward, 0.0

    return proofs_checks.falsify(statement, work=300)


def _slope(make: Callable[..., Any]) -> Any:
    return proofs_checks.regret_slope(
        lambda p, _=None: bw.Custom(make, p), horizons=(100, 400, 1600)
    )


def _cold(*arguments: str) -> None:
    """From an empty cache, with its files in a new folder."""
    _python("-m", "bothworlds", *(a.format(mkdtemp()) for a in arguments), cold=True)


_FIRST = "import bothworlds as b; b.run(b.Greedy(0), b.Instance.from_menus([[(1, [1])]] * 2, [1]))"
_EXAMPLE = "run", "examples/requests.csv", "--budgets=examples/budgets.csv"
_CERTIFICATE = "paper_figures/certificates/lemma5.printed.json"
_CASE = "a loop compiled for that case"

ON_ONE_INPUT: dict[str, tuple[str, Callable[[np.random.Generator], Pair]]] = {
    "from_arrays, 300,000 menus of 0 or 1": (_CASE, partial(_zero_or_one, building=True)),
    "MDA on those": (_CASE, partial(_zero_or_one, building=False)),
    "from_assortments, 5,000 by 5,000": ("sorting its rows", partial(_shop, building=True)),
    "Figure 3's SA on that shop": ("a bare scan", partial(_shop, building=False)),
    "from_arrays and OPT, 3 million units": ("sorting the rewards", _units),
    "regret_slope": ("its policy's own time", lambda _: _beyond_its_runs(_slope)),
    "falsify": ("its policy's own time", lambda _: _beyond_its_runs(_falsify)),
    **{
        name: (START, lambda _, call=call: (call, _START))
        for name, call in {
            "The first run, which compiles": partial(_python, "-c", _FIRST, cold=True),
            "The first bothworlds run": partial(_cold, *_EXAMPLE),
            "bothworlds replay": partial(_cold, "replay", _CERTIFICATE),
            "pytest -m theory": partial(_python, "-m", "pytest", "-m", "theory", cold=True),
            "bothworlds verify": partial(_cold, "verify"),
            "bothworlds guard": partial(_cold, "guard"),
            "bothworlds reproduce table2": partial(_cold, "reproduce", "table2", "--out={}"),
            "bothworlds report": partial(_cold, "report", "--out={}"),
        }.items()
    },
}
