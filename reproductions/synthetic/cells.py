"""Table 2's cells under the default reading, beside the published ones."""

from itertools import product

import pandas as pd

from bothworlds_kit import Row, intervals
from bothworlds_kit.publishing import Product, variant
from bothworlds_kit.tables import Table
from bothworlds_kit.tasks import Settings
from reproductions.synthetic.shop import ARRIVALS, NOISE, Reading, simulate

INSTANCES = 1002  # a multiple of the three inventory levels

# As published, for comparison only: (median GAP, share with GAP >= 0.5) for each arrival model.
PUBLISHED = {
    ("all", "perfect"): ((0.81, 0.63), (0.83, 0.64), (0.65, 0.56)),
    ("all", "good"): ((0.77, 0.62), (0.81, 0.64), (0.64, 0.56)),
    ("all", "bad"): ((0.54, 0.52), (0.45, 0.49), (0.22, 0.40)),
    ("far apart", "perfect"): ((0.71, 0.65), (0.72, 0.66), (0.64, 0.60)),
    ("far apart", "good"): ((0.67, 0.63), (0.72, 0.67), (0.52, 0.54)),
    ("far apart", "bad"): ((0.58, 0.55), (0.49, 0.49), (0.36, 0.40)),
}


def summarise(frame: pd.DataFrame) -> list[Row]:
    """One row for each cell of each half, from one reading's instances."""
    rows, cells = [], dict(list(frame.groupby(["quality", "pattern"])))
    for half, quality, (column, pattern) in product(
        ("all", "far apart"), NOISE, enumerate(ARRIVALS)
    ):
        cell = cells[quality, pattern]
        defined = cell[cell["gap"].notna()]
        gaps = (defined if half == "all" else defined[defined["far_apart"]])["gap"].to_numpy()
        published_median, published_share = PUBLISHED[half, quality][column]
        rows.append(
            {
                "half": half,
                "prediction": quality,
                "arrivals": pattern,
                "instances": len(cell),
                "no_gap": len(cell) - len(defined),
                "too_close": len(defined) - len(gaps),
                "used": len(gaps),
                **intervals.columns("median", intervals.median(gaps)),
                "published_median": published_median,
                **intervals.columns("share", intervals.share(gaps >= 0.5)),
                "published_share": published_share,
            }
        )
    return rows


def _gap_table(title: str, rows: list[Row], note: str) -> Table:
    def estimate(row: Row, name: str) -> tuple[str, str]:
        ours = intervals.text((row[name], row[f"{name}_low"], row[f"{name}_high"]))
        return ours, f"{row[f'published_{name}']:.2f}"

    header = ("prediction", "arrivals", "median GAP", "published", "share ≥ 0.5", "published")
    body = [
        (
            *(
                row["prediction"],
                row["arrivals"],
                *estimate(row, "median"),
                *estimate(row, "share"),
            ),
            *(str(row[count]) for count in ("used", "no_gap", "too_close")),
        )
        for row in rows
    ]
    return Table(title, (*header, "used", "no GAP", "too close"), body, note)


def _rewards(frame: pd.DataFrame) -> tuple[Table, list[Row]]:
    names = {"prd": "PRD", "mda_reward": "MDA", "main": "Main"}
    body, rows = [], []
    for quality, pattern in product(NOISE, ARRIVALS):
        cell = frame[(frame["quality"] == quality) & (frame["pattern"] == pattern)]
        means = {name: intervals.mean(cell[column].to_numpy()) for column, name in names.items()}
        bound, moved, switched = cell[["bound", "step_moved", "switched"]].mean()
        shares = [f"{m:.0f} ± {high - m:.0f} ({m / bound:.1%})" for m, _, high in means.values()]
        body.append((quality, pattern, f"{bound:.0f}", *shares, f"{moved:.1%}", f"{switched:.1%}"))
        row: Row = {"lp_bound": bound, "step_moved": moved, "switched": switched}
        for name, estimate in means.items():
            row |= intervals.columns(f"{name.split()[0].lower()}_reward", estimate)
        rows.append(row)
    header = ("prediction", "arrivals", "LP bound", *names.values(), "step moved", "switched")
    note = (
        "Means over all instances with 95% intervals, and as a share of the LP's bound on OPT. The "
        "last columns count the runs of the Main Algorithm in which SA's step left its lower end, "
        "and in which it switched to AA."
    )
    return Table("Table 2: the rewards behind the GAPs", header, body, note), rows


def sized(settings: Settings, instances: int | None, usual: int) -> tuple[int, str, str]:
    """The number of instances, and what the settings add to a file's name and to its command."""
    suffix, flags = variant(settings)
    if instances is None or instances == usual:
        return usual, suffix, flags
    return instances, f"{suffix}-n{instances}", f"{flags} --instances {instances}"


def produce(settings: Settings, instances: int | None = None) -> list[Product]:
    instances, suffix, flags = sized(settings, instances, settings.pick(INSTANCES, 10 * INSTANCES))
    frame = simulate(settings, (Reading(),), instances)
    cells = summarise(frame)
    rewards, reward_rows = _rewards(frame)
    left_out = (
        f"Default reading, {instances:,} instances a cell, 95% intervals. "
        "An instance has no GAP where PRD and MDA earn the same."
    )
    tables = [
        _gap_table("Table 2, top: all instances", cells[:9], left_out),
        _gap_table(
            "Table 2, bottom: PRD and MDA differ by at least 25%",
            cells[9:],
            "The difference is relative to the larger reward; other instances are too close.",
        ),
        rewards,
    ]
    rows = [cell | means for cell, means in zip(cells, reward_rows + [{}] * 9, strict=True)]
    return [
        Product(
            f"table2{suffix}", f"python reproductions/table2.py{flags}", "synthetic", tables, rows
        )
    ]
