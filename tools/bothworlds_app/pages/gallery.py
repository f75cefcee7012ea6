"""The README of paper_figures/. Its sentences are computed from the CSV files there."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from bothworlds_app.evidence_figures import PLOTS
from bothworlds_kit import Row
from bothworlds_kit.publishing import read_manifest
from reproductions import figure1
from reproductions.retail import summary
from reproductions.synthetic import readings

_PREFACE = """\
# Tables and figures

Those of "Best of Many in Both Worlds: Online Resource Allocation with Predictions under Unknown
Arrival Model" as we reproduce them, and then our evidence on its claims. `make figures` writes this
page and all results that need no outside data. [manifest.json](manifest.json) has each result's
seed and library versions.
"""


def _table1(rows: pd.DataFrame) -> str:
    verdicts = rows.loc[rows["reading"] == "as printed", "verdict"]
    counts = " and ".join(f"{n} {word}" for word, n in verdicts.value_counts(sort=False).items())
    return (
        f"Of its {len(verdicts)} entries we find {counts}, each read as "
        "[the claims page](../docs/claims.md) says."
    )


def _table2(rows: pd.DataFrame) -> str:
    inside = rows["inside"].max()
    return (
        f"We read the paper in {len(rows)} ways, and Table 2 {readings.verdict(inside)}: at best, "
        f"{inside} of its {readings.NUMBERS} numbers lie inside our 95% intervals."
    )


def _figure1(rows: pd.DataFrame) -> str:
    fits = rows["r_squared"]
    return (
        f"Over {len(fits):,} stores the forecast's R² has a median of {fits.median():.2f} and a "
        f"maximum of {fits.max():.2f}, where the caption gives {figure1.PUBLISHED[0]} for its "
        "better store."
    )


def _figure2(rows: pd.DataFrame) -> str:
    earned = {policy: f"{left:g} and {right:g}" for policy, left, right in rows.to_numpy()}
    return (
        f"On the two sequences OPT is {earned['OPT']}, accepting all earns {earned['accept all']}, "
        f"and rejecting the first offer earns {earned['reject the first']}."
    )


def _figure3(rows: pd.DataFrame) -> str:
    means = rows.groupby("forecaster")["gap"].mean()
    published = summary.PUBLISHED.values()
    return (
        f"On {rows['data'][0]}, with [our shortcuts](../docs/figure3.md#shortcuts), the three "
        f"forecasters' mean GAPs run from {means.min():.2f} to {means.max():.2f}, where the paper "
        f"has {min(published)} to {max(published)} on H&M's log; the windows overlap, so read "
        "these with the intervals in the picture."
    )


# The start of its results' names, its title, and its sentence.
_OF_THE_PAPER: tuple[tuple[str, str, Callable[[pd.DataFrame], str]], ...] = (
    ("table1", "Table 1: the results in summary", _table1),
    ("table2", "Table 2: the synthetic experiment", _table2),
    ("figure1", "Figure 1: good and poor forecasts", _figure1),
    ("figure2", "Figure 2: two lemons", _figure2),
    ("figure3", "Figure 3: the retail experiment", _figure3),
)


def _picture(name: str, title: str, width: int) -> str:
    return f'<img src="{name}.png" width="{width}" alt="{title}">'


def _listing(entries: dict[str, Row]) -> str:
    lines = ["| Result | Files | Command |", "|---|---|---|"]
    for name, entry in entries.items():
        files = dict.fromkeys(file.partition("/")[0] for file in entry["files"])
        links = (f"[{file.removeprefix(name).lstrip('.-')}]({file})" for file in files)
        lines.append(f"| `{name}` | {' '.join(links)} | `{entry['command']}` |")
    return "\n".join(lines) + "\n"


def page(folder: Path) -> str:
    unlisted = read_manifest(folder / "manifest.json")
    parts = [_PREFACE]
    for prefix, title, sentence in _OF_THE_PAPER:
        entries = {name: unlisted.pop(name) for name in [*unlisted] if name.startswith(prefix)}
        drawn = [name for name, entry in entries.items() if f"{name}.png" in entry["files"]]
        # Real data before simulated, and the default run before its variants.
        shown = min(drawn, key=lambda name: (entries[name]["data"] == "simulated", name))
        parts += [
            f"## {title}\n",
            sentence(pd.read_csv(folder / f"{shown}.csv")) + "\n",
            _picture(shown, title, 640 if prefix.startswith("table") else 374) + "\n",
            _listing(entries),
        ]
    parts += [
        "## Our evidence\n",
        "[verdicts.md](verdicts.md) has every check's verdict and measurement, and\n"
        "[the claims page](../docs/claims.md) explains them. [audit.md](audit.md) says which\n"
        "check catches which wrong algorithm. [Paced](../docs/paced.md) is our own policy.\n",
        "\n".join(
            _picture(name, plot.title, 270 * min(plot.columns, 2)) for name, plot in PLOTS.items()
        )
        + "\n",
        _listing(unlisted),
    ]
    return "\n".join(parts)
