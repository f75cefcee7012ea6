"""Consistency against robustness: the frontier, and where each policy stands."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import bothworlds as bw
from bothworlds_kit import Row, figures
from bothworlds_kit.tasks import Settings
from proofs_checks.evidence.sampling.built_in import BUILT_IN, policies
from proofs_checks.evidence.sampling.families import unit_instance

ALPHA, GROWTH, PHASE = 3, 30, 100_000
LEVELS = np.array([0, *(float(GROWTH) ** -np.arange(ALPHA)[::-1])])  # idle, and then up to 1
PREDICTIONS = 0.0, *(LEVELS[1:] * GROWTH**0.5)  # below every reward, between them, and above
SHARES = 0, 0.25, 0.5, 0.75, 1
METHOD = (
    f"Each point is a policy's worst case over all sequences of {ALPHA} phases of {PHASE:,} "
    f"requests, with α* = {ALPHA}. A phase is idle, or its requests are worth 1, 1/{GROWTH} or "
    f"1/{GROWTH**2}. Robustness is over {len(PREDICTIONS)} predictions, and consistency over those "
    "of them that earn OPT. These are measurements on that family, and no guarantees. The "
    "predictions need not meet the paper's assumptions, and the default steps of SA, AA and Main "
    "are large beside the smallest reward."
)


def _policies(prediction: float) -> dict[str, Any]:
    both = bw.Greedy(prediction), bw.MirrorDescent(0)
    return {
        **policies(prediction, ALPHA * PHASE),
        **{f"blend, r = {r:g}": bw.Blend(both, [1 - r, r]) for r in SHARES},
    }


def _shares(phases: tuple[int, ...]) -> list[Row]:
    instance = unit_instance(LEVELS[1:], PHASE, np.repeat(phases, PHASE) - 1)
    optimum, rows = PHASE * LEVELS[max(phases)], []
    for prediction in PREDICTIONS:
        shares = {n: bw.run(p, instance).reward / optimum for n, p in _policies(prediction).items()}
        rows.append(shares)
    return rows


def points(settings: Settings) -> list[Row]:
    worlds = [(phases,) for phases in product(range(len(LEVELS)), repeat=ALPHA) if any(phases)]
    runs = [row for rows in settings.map("frontier", _shares, worlds) for row in rows]
    perfect = [run for run in runs if run["PRD"] > 1 - 1e-9]
    return [
        {
            "policy": name,
            "consistency": min(run[name] for run in perfect),
            "robustness": ALPHA * min(run[name] for run in runs),
        }
        for name in runs[0]
    ]


def _draw(axes: Axes, rows: list[Row]) -> None:
    axes.fill(
        [0, 1, 1.1, 1.1, 0], [1, 1 / ALPHA, 1 / ALPHA - 0.1 * (1 - 1 / ALPHA), 1.1, 1.1], "#EEEEEE"
    )
    axes.plot([0, 1], [1, 1 / ALPHA], color="black", label="the frontier (proved)")
    axes.plot(1, 1, "*", color="black", markersize=9, label="the paper's max{OPT/α*, PRD}")
    axes.text(0.66, 0.85, "no algorithm is here", ha="center", color=figures.GREY)
    blends = [row for row in rows if row["policy"] not in BUILT_IN]
    for index, (label, group) in enumerate(
        [
            ("blends of PRD and MDA", blends),
            *((row["policy"], [row]) for row in rows[: len(BUILT_IN)]),
        ]
    ):
        place = ([row[key] for row in group] for key in ("robustness", "consistency"))
        # Hollow, and of several sizes, since some points coincide.
        style = {"mfc": "none", "markersize": 4 + index * 1.3} if index else {"markersize": 4}
        axes.plot(*place, linestyle="", label=label, clip_on=False, **figures.look(index), **style)
    axes.set(
        xlim=(-0.06, 1.1),
        ylim=(-0.06, 1.1),
        xlabel="robustness r: worst reward over OPT/α*",
        ylabel="consistency c: worst reward over a perfect PRD",
    )
    figures.legend_below(axes)


def pictures(rows: list[Row]) -> dict[str, bytes]:
    title = f"Trusting a prediction, and surviving a bad one (α* = {ALPHA})"
    return figures.render(title, partial(_draw, rows=rows), height=4.2, width=1.2 * figures.COLUMN)
