"""The windows' GAPs as Figure 3's tables and picture."""

from collections import Counter

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bothworlds_kit import Row, figures, intervals
from bothworlds_kit.tables import Table
from reproductions.retail.design import Design
from reproductions.retail.log import Log

# The paper's mean GAPs on the H&M data, for comparison only.
PUBLISHED = {"Prophet": 0.68, "ARIMA": 0.58, "Exponential smoothing": 0.53}
_SHOWN = (-2.0, 3.0)  # GAPs beyond this range go into the outer bars


def summarise(rows: list[Row], design: Design) -> list[Row]:
    summary = []
    for forecaster, frame in pd.DataFrame(rows).groupby("forecaster", sort=False):
        defined = frame.dropna(subset="gap")
        gaps = defined["gap"].to_numpy()
        starts = defined["start"].to_numpy()
        mean, median, effective = intervals.overlapping(gaps, starts, design.days)
        summary.append(
            {
                "forecaster": forecaster,
                "gaps": gaps,
                "mean": mean,
                "median": median,
                "effective": effective,
                "frame": frame,
            }
        )
    return summary


def draw(*panels: Axes, summary: list[Row]) -> None:
    edges = np.linspace(*_SHOWN, 26)
    for index, (axes, entry) in enumerate(zip(panels, summary, strict=True)):
        gaps, published = entry["gaps"], PUBLISHED[entry["forecaster"]]
        axes.hist(
            np.clip(gaps, *_SHOWN),
            list(edges),
            color=figures.COLOURS[index],
            edgecolor="white",
            lw=0.3,
        )
        axes.axvline(np.clip(entry["mean"][0], *_SHOWN), color="black", label="mean here")
        axes.axvline(published, color="black", ls=":", label="the paper's mean, on H&M")
        outside = int(((gaps < _SHOWN[0]) | (gaps > _SHOWN[1])).sum())
        found = (
            f"mean {intervals.text(entry['mean'])}\n"
            f"median {entry['median'][0]:.2f}; published mean {published}"
            + f"; {outside} off scale"
            * bool(outside)
        )
        title = f"{entry['forecaster']}: {found if len(gaps) else 'no window has a GAP'}"
        axes.set_title(title, loc="left")
        axes.set(ylabel="windows", xlim=(_SHOWN[0] - 0.1, _SHOWN[1] + 0.1))
        axes.set_ylim(0, max(axes.get_ylim()[1], 1))
        axes.locator_params(axis="y", integer=True)
    panels[-1].set_xlabel("GAP (values off scale are in the outer bars)")
    figures.legend_below(panels[-1])


def tables(title: str, summary: list[Row], log: Log, failures: Counter[str]) -> list[Table]:
    gaps, rewards = [], []
    for entry in summary:
        name, frame = entry["forecaster"], entry["frame"]
        estimates = (
            intervals.text(entry["mean"]),
            f"{PUBLISHED[name]}",
            intervals.text(entry["median"]),
        )
        counts = (
            len(entry["gaps"]),
            len(frame) - len(entry["gaps"]),
            frame["switch_day"].count(),
            frame["failed_series"].sum(),
            frame["unconverged"].sum(),
        )
        gaps.append((name, *estimates, *map(str, counts)))
        played = frame[["prd", "mda", "main"]].dropna()  # the windows that had a forecast
        means = played.mean()
        ratio = means["main"] / max(means["prd"], means["mda"], 1e-300)
        cells = [*(f"{mean:,.1f}" for mean in means), f"{ratio:.1%}"]
        rewards.append((name, *(cells if len(played) else ["none"] * 4)))
    frame, effective = summary[0]["frame"], max(entry["effective"] for entry in summary)
    read = ", ".join(f"{count:,} {what}" for what, count in log.counts.items())
    failed = "".join(
        f" Failed {count} time(s): {why.rstrip('.')}." for why, count in failures.most_common(5)
    )
    if failures:
        failed += " A failed series gets its past mean; a window in which all failed has no GAP."
    return [
        Table(
            title,
            (
                "forecaster",
                "mean GAP",
                "published (H&M)",
                "median GAP",
                "windows",
                "no GAP",
                "switched",
                "failed series",
                "not converged",
            ),
            gaps,
            f"The windows overlap and count as {effective:.1f} independent ones in "
            f"the 95% intervals; a median has none below four.{failed}",
        ),
        Table(
            f"{title}: mean rewards",
            ("forecaster", "PRD", "MDA", "Main", "Main / the better"),
            rewards,
            f"The log has {read}. A window has {frame['customers'].mean():,.0f} customers in "
            f"{frame['periods'].mean():,.0f} periods on average. The forest has "
            f"{frame['features'].max()} "
            f"features and an AUC of {frame['auc'].mean():.2f} on held-out customers.",
        ),
    ]
