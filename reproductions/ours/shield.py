"""What the shield earns and promises around Paced, and the frontier."""

from collections.abc import Callable
from functools import partial
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

import bothworlds as bw
from bothworlds.arguments import Floats
from bothworlds.support import Row, plots
from bothworlds.support.built_in import BUILT_IN, run_as_printed
from bothworlds.support.results import Product, variant
from bothworlds.support.tables import Table
from bothworlds.support.tasks import Settings, generator
from proofs_checks import frontier
from proofs_checks.evidence.families import unit_instance
from proofs_checks.frontier import ALPHA, GROWTH, PREDICTIONS
from reproductions.synthetic.shop import NOISE, PRODUCTS, Shop

PHASE = 100_000
SHARES = 0, 0.25, 0.5, 0.75, 1
FRONTIER_METHOD = (
    f"Each point is a policy's worst case over all sequences of {ALPHA} phases of {PHASE:,} "
    f"requests, with α* = {ALPHA}. A phase is idle, or its requests are worth 1, 1/{GROWTH} or "
    f"1/{GROWTH**2}. Robustness is over {len(PREDICTIONS)} predictions, and consistency over those "
    "of them that earn OPT. These are measurements on that family, and no guarantees. The "
    "predictions need not meet the paper's assumptions, and the default steps of SA, AA and Main "
    "are large beside the smallest reward."
)


def _blend(share: float, prediction: float, horizon: int) -> Any:
    return bw.Blend([bw.Greedy(prediction), bw.MirrorDescent(0)], [1 - share, share])


def _places(settings: Settings) -> list[Row]:
    blends = {f"blend, r = {share:g}": partial(_blend, share) for share in SHARES}
    found = frontier.measured({**BUILT_IN, **blends}, PHASE, settings)
    return [{"policy": name, "consistency": c, "robustness": r} for name, (c, r) in found.items()]


def _frontier(rows: list[Row]) -> dict[str, bytes]:
    places = {row["policy"]: (row["consistency"], row["robustness"]) for row in rows}
    single = {name: [places.pop(name)] for name in BUILT_IN}
    with plots.new_figure(*frontier.SIZE) as figure:
        frontier.picture(figure, {"blends of PRD and MDA": [*places.values()], **single})
        return plots.saved(figure)


RATE, PATHS = 1 / 4, {1000: (20, 200), 20_000: (4, 40)}  # by horizon, in the two profiles
# The reward, from a uniform number and the share of the horizon that has passed.
SHAPES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "i.i.d.": lambda u, time: u,
    "late burst": lambda u, time: np.where(time < 0.75, 0.3 * u, 0.5 + 0.5 * u),
    "rising": lambda u, time: u * (0.1 + 0.9 * time),
    "falling": lambda u, time: u * (1 - 0.9 * time),
    "four seasons": lambda u, time: u * np.where(4 * time % 1 < 0.5, 0.2, 1),
}
SHOPS = "stochastic", "adversarial"
NEAR = "near the best price"
SHOWN = "PRD", "MDA", "Paced", "Shield", "Promise"
SUMMARISED = "Paced", "Shield", "Blend", "Guard"


def _measure(instance: bw.Instance, rewards: Floats, prediction: Any, optimum: float) -> list[Row]:
    """Each policy's share of OPT after each quarter. `rewards` has each period's menu."""
    greedy, paced = bw.Greedy(prediction), bw.Paced(prediction)
    compared = {
        "PRD": greedy,
        "MDA": bw.MirrorDescent(0),
        "Paced": paced,
        "Shield": bw.Shielded(paced, prediction),
        "Blend": bw.Blend([greedy, paced], [1 / 2, 1 / 2]),
        "Guard": bw.Guarded(paced, prediction),
    }
    shares: Row = {"quarter": range(1, 5)}
    for name, policy in compared.items():
        outcome = run_as_printed(policy, instance, actions=True)
        assert outcome.actions is not None
        earned = rewards[np.arange(len(rewards)), outcome.actions] * (outcome.actions >= 0)
        shares[name] = earned.reshape(4, -1).sum(axis=1).cumsum() / optimum
        if name == "Shield":
            shares["Promise"] = (outcome.promised or 0) / optimum
    return [*pd.DataFrame(shares).to_dict("records")]


def _on_shape(shape: str, horizon: int, seed: int, replicate: int) -> list[Row]:
    rng, time = generator(seed, "shield", replicate), np.arange(horizon) / horizon
    rewards, budget = SHAPES[shape](rng.random(horizon), time), int(RATE * horizon)
    best, instance = np.sort(rewards)[-budget:], unit_instance(rewards, budget)
    predictions = {"perfect": best[0], "zero": 0.0, "too high": 1.0}
    predictions |= {f"{NEAR}, times {factor}": factor * best[0] for factor in (0.7, 0.9, 1.1, 1.3)}
    for shift in -0.1, 0.1:
        other = SHAPES[shape](rng.random(horizon), np.clip(time + shift, 0, 0.999))
        predictions[f"{NEAR}, shifted by {shift}"] = np.sort(other)[-budget]
    return [
        {"T": horizon, "requests": shape, "prediction": name, **row}
        for name, price in predictions.items()
        for row in _measure(instance, rewards[:, None], price, best.sum())
    ]


def _in_shop(pattern: str, seed: int, replicate: int) -> list[Row]:
    """With expected purchases, a customer's menu is every set of one or two products."""
    shop = Shop(pattern, "arrival", seed, replicate)
    shown = np.array(
        [np.isin(range(PRODUCTS), s) for n in (1, 2) for s in combinations(range(PRODUCTS), n)]
    )
    use = shop.probabilities[:, None, :] * shown
    instance = bw.Instance.from_arrays(use @ shop.prices, use, shop.budget, arrivals=shop.visits)
    rewards = (use @ shop.prices)[shop.visits]
    return [
        {"T": instance.horizon, "requests": f"shop, {pattern}", "prediction": name, **row}
        for name in ("perfect", "bad")
        for row in _measure(instance, rewards, shop.prediction("prices", NOISE[name]), shop.bound)
    ]


def _means(settings: Settings) -> pd.DataFrame:
    seed = settings.seed
    tasks = [
        (shape, horizon, seed, replicate)
        for (horizon, paths), shape in product(PATHS.items(), SHAPES)
        for replicate in range(settings.pick(*paths))
    ]
    parts = settings.map("shapes", _on_shape, tasks)
    parts += settings.map("shops", _in_shop, product(SHOPS, [seed], range(settings.pick(3, 60))))
    runs = pd.DataFrame([row for part in parts for row in part])
    return runs.groupby(["T", "requests", "prediction", "quarter"], sort=False).mean().reset_index()


def _rows(means: pd.DataFrame) -> list[list[str]]:
    whole = means[(means.quarter == 4) & ~means.prediction.str.startswith(NEAR)]
    rows = []
    for labels, runs in whole.groupby(["requests", "prediction"], sort=False):
        cells = [f"{100 * share:.1f}" for share in runs[[*SHOWN]].to_numpy().ravel()]
        rows.append([*labels, *cells, *[""] * (len(PATHS) * len(SHOWN) - len(cells))])
    return rows


def _summary(means: pd.DataFrame) -> list[list[str]]:
    better = means[["PRD", "MDA"]].max(axis=1)
    shares = 100 * means[[*SUMMARISED]].div(better, axis=0)[better > 0]
    near, whole = means.prediction.str.startswith(NEAR), means.quarter == 4
    sets = {
        "The rows above": ~near & whole,
        "The same, stopped early": ~near & ~whole,
        "Prices near the best": near & whole,
    }
    rows = []
    for (name, chosen), horizon in product(sets.items(), PATHS):
        kept = chosen & ((means["T"] == horizon) | means.requests.str.startswith("shop"))
        part = shares[kept[shares.index]]
        cells = (f"{part[one].mean():.1f} / {part[one].min():.1f}" for one in SUMMARISED)
        rows.append([name, f"{horizon:,}", *cells])
    return rows


def produce(settings: Settings) -> list[Product]:
    suffix, flags = variant(settings)
    command, means = f"bothworlds reproduce ours{flags}", _means(settings)
    many, few = (settings.pick(*paths) for paths in PATHS.values())
    table = Table(
        "Our shield around Paced, in percent of OPT",
        ("requests", "prediction", *SHOWN, *(f"{name}, long" for name in SHOWN)),
        _rows(means),
        f"The first rows have requests for one unit, with rewards up to 1 and ρ = {RATE}. They "
        f"are means of {many} paths with T = 1,000, and under 'long' of {few} paths with T = "
        "20,000. The shop is Table 2's, with 1,000 periods, as menus with expected purchases; "
        f"there we take {settings.pick(3, 60)} shops, and the LP for OPT. MDA starts from 0 with "
        "the paper's step. The shield has the trust 0.75, and Promise is what it was proved to "
        "earn.",
    )
    summary = Table(
        "The mean row and the worst row, in percent of max(PRD, MDA)",
        ("rows", "T", *SUMMARISED),
        _summary(means),
        "The shops count at both horizons. Requests that stop early end after one, two or three "
        "quarters of the periods, unannounced; the other rows reward a policy that holds stock "
        "back. Prices near the best are, for each of the five shapes, off by 10 or 30% either "
        "way, or those of another path that is shifted by a tenth of the horizon. Blend is half "
        "PRD and half Paced, and the guard follows Paced with its defaults. Our constants were "
        "tuned on these kinds of row.",
    )
    name, points = f"ours-frontier{suffix}", _places(settings)
    measured = Table(
        "Consistency and robustness",
        ("policy", "consistency", "robustness"),
        [(p["policy"], f"{p['consistency']:.2f}", f"{p['robustness']:.2f}") for p in points],
        FRONTIER_METHOD,
    )
    pictures = plots.files(name, _frontier(points))
    return [
        Product(name, command, "synthetic", [measured], points, pictures),
        Product(f"ours{suffix}", command, "synthetic", [table, summary], means.to_dict("records")),
    ]
