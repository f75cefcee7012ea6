"""Figures of the numbers behind the verdicts, as T grows."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bothworlds_kit import Row, figures
from bothworlds_kit.publishing import Product


def _grouped(rows: Sequence[Row], *keys: str) -> dict[tuple[Any, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row.get(key) for key in keys)].append(row)
    return groups


def draw_regret(
    axes: Axes, rows: Sequence[Row], key: str = "accuracy", guide: str = "claimed slope"
) -> None:
    axes.set_yscale("log")
    for index, ((value,), group) in enumerate(_grouped(rows, key).items()):
        first, horizons = group[0], np.array([row["horizon"] for row in group])
        label = f"{'a=' * (key == 'accuracy')}{value}: {round(first['slope'], 2) + 0:.2f}"
        if "slope_low" in first:
            label += f" ± {(first['slope_high'] - first['slope_low']) / 2:.2f}"
        figures.curve(axes, group, index, label)
        claimed = first["mean"] * (horizons / horizons[0]) ** first["claimed_slope"]
        axes.plot(horizons, claimed, ":", color=figures.look(index)["color"])
    axes.plot([], [], ":", color=figures.GREY, label=guide)
    axes.set(ylabel="mean regret")
    figures.legend_below(axes)


def _frontier(axes: Axes, rows: Sequence[Row]) -> None:
    kinds = _grouped(rows, "kind")
    regrets, shortfalls = (
        [row[key] for row in kinds["frontier",]] for key in ("regret", "shortfall")
    )
    axes.fill_between(regrets, shortfalls, color="#DDDDDD", label="no algorithm")
    axes.plot(regrets, shortfalls, color=figures.GREY)
    for index, row in enumerate(kinds["policy",]):
        size = 10 - index  # several policies land on one point
        look = {**figures.look(index), "markersize": size, "fillstyle": "none", "ls": ""}
        axes.plot(row["regret"], row["shortfall"], label=row["policy"], **look)
    axes.set(
        xlabel="regret / T in the stochastic world",
        ylabel="shortfall / (top reward × T)\nin the adversarial world",
    )
    figures.legend_below(axes, 3)


def _stationarity(axes: Axes, rows: Sequence[Row]) -> None:
    for index, ((law, trend), group) in enumerate(_grouped(rows, "law", "trend").items()):
        figures.curve(axes, group, index, f"{law}, {'sorted' if trend else 'i.i.d.'}")
    horizons = np.array([rows[0]["horizon"], rows[-1]["horizon"]])
    axes.plot(horizons, 2 / np.sqrt(horizons), ":", color=figures.GREY, label="slope −1/2")
    axes.set(yscale="log", ylabel="mean λ at δ = 1/4")
    figures.legend_below(axes)


def _shortfalls(axes: Axes, rows: Sequence[Row]) -> None:
    for index, ((check,), group) in enumerate(_grouped(rows, "check").items()):
        excess = [{**row, "excess": row["left"] - row["right"]} for row in group]
        figures.curve(axes, excess, index, check, "excess")
    axes.set(yscale="log", ylabel="shortfall beyond what is allowed")
    figures.legend_below(axes)


def _uninformative(axes: Axes, rows: Sequence[Row]) -> None:
    for index, ((check,), group) in enumerate(_grouped(rows, "check").items()):
        figures.curve(
            axes,
            group,
            index,
            "any policy with two blocks" if "blocks" in check else "the best online policy",
        )
    axes.set(yscale="log", ylabel="least regret")
    figures.legend_below(axes, 1)


@dataclass(frozen=True)
class Plot:
    title: str
    checks: tuple[str, ...]
    draw: Callable[..., None]  # (axes, rows)

    @property
    def illustrates(self) -> set[str]:
        return {check.partition(".")[0] for check in self.checks}


_LINEAR = (
    *("observation1.printed", "prop5.table1", "lemma4.printed", "lemma5.printed"),
    *("theorem1b.printed", "theorem1b.tied"),
)
PLOTS = {
    "regret_sa": Plot(
        "SA on uniform rewards, with the best of seven first steps", ("prop7.sampled",), draw_regret
    ),
    "regret_crowded": Plot(
        "Where AA is better than PRD: many requests at the best price",
        ("prop8.crowded",),
        partial(draw_regret, key="policy"),
    ),
    "regret_mda": Plot(
        "MDA: fitted slopes", ("prop3a.printed",), partial(draw_regret, key="family")
    ),
    "regret_main": Plot(
        "Our guard, and the Main Algorithm with a fixed step",
        ("guard.iid", "theorem1a.fixed_step"),
        partial(draw_regret, key="check"),
    ),
    "regret_best_online": Plot(
        "The best online algorithm, offset family",
        ("prop4.printed",),
        lambda axes, rows: draw_regret(axes, [row for row in rows if row["family"] == "offset"]),
    ),
    "shortfalls": Plot("Counterexamples whose shortfall grows like T", _LINEAR, _shortfalls),
    "regret_floor": Plot(
        "Regret that is claimed to stay bounded",
        ("prop7.printed", "theorem1a.blocks"),
        _uninformative,
    ),
    "frontier": Plot("The lower-bound frontier at λ = 1/2", ("prop6.repaired",), _frontier),
    "stationarity": Plot(
        "Stationarity of i.i.d. and of trending sequences", ("prop2.printed",), _stationarity
    ),
}


def products_of(series: Mapping[str, list[Row]], suffix: str, command: str) -> Iterator[Product]:
    """From each check's series."""
    for name, plot in PLOTS.items():
        rows = [{"check": check, **row} for check in plot.checks for row in series[check]]
        pictures = figures.render(plot.title, partial(plot.draw, rows=rows))
        files = figures.files(name + suffix, pictures)
        yield Product(name + suffix, command, "synthetic", rows=rows, extra=files)
