"""Table 2's cells, in the paper's layout and beside the published ones."""

from itertools import product

import pandas as pd

from bothworlds_kit import Row, intervals
from bothworlds_kit.tables import Table
from reproductions.synthetic.shop import ARRIVALS, NOISE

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


def table(title: str, cells: list[Row], note: str) -> Table:
    """Predictions down the side and arrival models across, top half first."""
    body = []
    for start in range(0, len(cells), len(ARRIVALS)):
        line = cells[start : start + len(ARRIVALS)]
        numbers = list(product(line, ("median", "share")))
        ours = (intervals.text((c[n], c[f"{n}_low"], c[f"{n}_high"])) for c, n in numbers)
        used = ", ".join(str(cell["used"]) for cell in line)
        body.append((f"{line[0]['half']}: {line[0]['prediction']}", *ours, used))
        body.append(("published", *(f"{c[f'published_{n}']:.2f}" for c, n in numbers), ""))
    header = [word for pattern in ARRIVALS for word in (pattern, "GAP ≥ 0.5")]
    return Table(title, ("instances: prediction", *header, "used"), body, note)


def rewards(frame: pd.DataFrame, cell: Row) -> Row:
    """What lies behind the GAPs of a cell of the top half."""
    runs = frame[(frame["quality"] == cell["prediction"]) & (frame["pattern"] == cell["arrivals"])]
    row: Row = dict(runs[["step_moved", "switched"]].mean(), lp_bound=runs["bound"].mean())
    names = {"prd": "prd_reward", "main": "main_reward"}
    for column in ("prd", "mda_reward", "main", "of_better"):
        row |= intervals.columns(names.get(column, column), intervals.mean(runs[column].to_numpy()))
    return row
