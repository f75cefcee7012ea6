"""The README of paper_figures/. Its sentences are computed from the CSV files there."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from bothworlds_app.present.plots import PLOTS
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


def _table1(path: Path) -> str:
    rows = pd.read_csv(path)
    verdicts = rows.loc[rows["reading"] == "as printed", "verdict"]
    counts = " and ".join(f"{n} {word}" for word, n in verdicts.value_counts(sort=False).items())
    return (
        f"Of its {len(verdicts)} entries we find {counts}, each read as "
        "[the claims page](../docs/claims.md) says."
    )


def _table2(path: Path) -> str:
    cells, tried = pd.read_csv(path), pd.read_csv(path.with_stem(f"{path.stem}-readings"))
    shares = cells[cells["noise"] == "prices"].groupby("prediction", sort=False)["of_better"].mean()
    earned = ", ".join(f"{share:.0%} with {quality} ones" for quality, share in shares.items())
    inside = tried["inside"].max()
    return (
        "The Main Algorithm's share of the better benchmark follows the predictions: "
        f"{earned}. We read the paper in {len(tried)} ways, and Table 2 "
        f"{readings.verdict(inside)}: at best, {inside} of its {readings.NUMBERS} numbers lie "
        "inside our 95% intervals."
    )


def _figure1(path: Path) -> str:
    rows = pd.read_csv(path)
    return figure1.answer(rows["r_squared"], rows["closed_days_known"])


def _figure2(path: Path) -> str:
    rows = pd.read_csv(path)
    earned = {policy: f"{left:g} and {right:g}" for policy, left, right in rows.to_numpy()}
    return (
        f"On the two sequences OPT is {earned['OPT']}, accepting all earns {earned['accept all']}, "
        f"and rejecting the first offer earns {earned['reject the first']}."
    )


def _figure3(path: Path) -> str:
    rows = pd.read_csv(path)
    rows["share"] = rows["main"] / rows[["prd", "mda"]].max(axis=1)
    medians = rows.groupby("forecaster")["gap"].median()
    shares = rows.groupby("forecaster")["share"].mean()
    published = summary.PUBLISHED.values()
    return (
        f"On {rows['data'][0]}, the three forecasters' median GAPs run from {medians.min():.2f} to "
        f"{medians.max():.2f}, and the Main Algorithm earns {shares.min():.1%} to "
        f"{shares.max():.1%} of the better benchmark. The paper's means on H&M's log are "
        f"{min(published)} to {max(published)}. The windows overlap, so read ours with the "
        "intervals in their table."
    )


# The start of its results' names, its title, and its sentence.
_OF_THE_PAPER: tuple[tuple[str, str, Callable[[Path], str]], ...] = (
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
            sentence(folder / f"{shown}.csv") + "\n",
            _picture(shown, title, 640 if prefix.startswith("table") else 374) + "\n",
            _listing(entries),
        ]
    parts += [
        "## Our evidence\n",
        "[The erratum](erratum.pdf) has the errors and our corrected theorem.\n"
        "[verdicts.md](verdicts.md) has every check's verdict and measurement, and\n"
        "[the claims page](../docs/claims.md) explains them. [audit.md](audit.md) says which\n"
        "check catches which wrong algorithm. [The blend, the guard](../docs/guard.md) and\n"
        "[Paced](../docs/paced.md) are our own policies.\n",
        "\n".join(_picture(name, plot.title, 270) for name, plot in PLOTS.items()) + "\n",
        _picture("ours-frontier", "Consistency against robustness", 400),
        _picture("paced-comparison", "Every policy as the prediction gets worse", 540) + "\n",
        _listing(unlisted),
    ]
    return "\n".join(parts)
