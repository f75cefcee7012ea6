"""Read the REQUESTS and BUDGETS files."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy import sparse

import bothworlds as bw
from bothworlds_kit.arrays import Floats, Ints
from bothworlds_kit.reading import Dialect, Limits, Sheet, key_of, numbers, read_sheet

MAX_PERIOD, MAX_RESOURCES = 10**7, 1000
SMALLEST, LARGEST = 1e-30, 1e30  # so that no product or square of inputs leaves the floats
REQUEST_LIMITS = Limits(rows=5_000_000, cells=30_000_000, size=500 * 10**6)
_NUMERIC = re.compile(r"[-+$€£]?[\d.,\s]*\d([eE][-+]?\d+)?")
BUDGET_LIMITS = Limits(rows=10 * MAX_RESOURCES, cells=10**6, size=10**7)


@dataclass(frozen=True, eq=False)
class Budgets:
    path: Path
    names: list[str]
    amounts: Floats
    prediction: Floats | None
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Offers:
    """The rows of a requests file, by period. Rows of one period are its alternative actions."""

    path: Path
    origin: int  # the number of the first period: 0 if the file has a period 0, and otherwise 1
    horizon: int
    periods: Ints  # from 0, one for each period that has rows
    sizes: Ints
    rewards: Floats
    use: sparse.csr_array
    row_numbers: Ints
    notes: list[str]

    def instance(self, budget: Floats) -> bw.Instance:
        periods = np.repeat(self.periods, self.sizes)
        return bw.Instance.from_rows(periods, self.rewards, self.use, budget, self.horizon)

    def in_units(self, reward: float, resources: Floats) -> "Offers":
        use = self.use.copy()
        use.data /= resources[use.indices]
        return replace(self, rewards=self.rewards / reward, use=use)


def _amounts(sheet: Sheet, names: list[str]) -> list[Floats]:
    columns = numbers(sheet, names)
    for name, values in zip(names, columns, strict=True):
        sheet.refuse(name, values < 0, "is negative")
        extreme = (values > LARGEST) | ((values > 0) & (values < SMALLEST))
        sheet.refuse(name, extreme, f"is outside the limits of {SMALLEST:g} to {LARGEST:g}")
    return columns


def read_budgets(path: Path, dialect: Dialect) -> Budgets:
    sheet = read_sheet(path, ["resource", "budget"], None, BUDGET_LIMITS, dialect)
    column = sheet["resource"]
    names = [column.texts[code] for code in column.codes]
    if len(names) > MAX_RESOURCES:
        raise ValueError(f"{path}: lists {len(names):,} resources; the limit is {MAX_RESOURCES:,}")
    keys = [key_of(name) for name in names]
    sheet.refuse("resource", np.isin(keys, ["", "period", "reward"]), "cannot name a resource")
    sheet.refuse(
        "resource", np.array([key in keys[:i] for i, key in enumerate(keys)]), "is listed twice"
    )
    amounts, *predicted = _amounts(sheet, ["budget"] + ["prediction"] * ("prediction" in sheet))
    sheet.refuse("budget", np.isnan(amounts), "should hold a number")
    prediction = predicted[0] if predicted and not np.isnan(predicted[0]).all() else None
    if prediction is not None:
        sheet.refuse("prediction", np.isnan(prediction), "should hold a number, as the others do")
    unused = [
        c.title
        for key, c in sheet.columns.items()
        if key not in ("resource", "budget", "prediction")
    ]
    notes = [f"{path}: the column {title!r} is not used" for title in unused]
    return Budgets(path, names, amounts, prediction, sheet.notes + notes)


def read_offers(path: Path, budgets: Budgets, dialect: Dialect, last: int | None = None) -> Offers:
    numeric = ["period", "reward", *budgets.names]
    sheet = read_sheet(path, numeric[:2], None, REQUEST_LIMITS, dialect, numeric=numeric)
    expected = set(map(key_of, numeric))
    others = [column for key, column in sheet.columns.items() if key not in expected]
    # A column of numbers may be a resource whose budget was forgotten; one of words cannot be.
    unknown = [repr(c.title) for c in others if any(map(_NUMERIC.fullmatch, c.texts))]
    sheet.notes.extend(f"{path}: the column {column.title!r} is not used" for column in others)
    missing = [repr(name) for name in budgets.names if name not in sheet]
    faults = [f"no budget for the column(s) {', '.join(unknown[:5])}"] * bool(unknown)
    faults += [f"no column for the resource(s) {', '.join(missing[:5])}"] * bool(missing)
    if faults:
        raise ValueError(f"{path}, read with {budgets.path}: {'; '.join(faults)}")

    period, rewards, *uses = _amounts(sheet, numeric)
    sheet.refuse("period", period != np.floor(period), "should be a whole number")
    sheet.refuse(
        "period",
        period > MAX_PERIOD,
        f"is past the limit of {MAX_PERIOD:,}; number the periods from 1",
    )
    sheet.refuse("period", period > (last or MAX_PERIOD), f"is after --last-period {last}")
    use = sparse.hstack(
        [sparse.csc_array(np.nan_to_num(column)[:, None]) for column in uses]
    ).tocsr()
    # A row with nothing but its period marks that period as idle.
    sheet.refuse("reward", np.isnan(rewards) & (np.diff(use.indptr) > 0), "should hold a number")
    origin = int(period.min() > 0)
    rows = np.argsort(period, kind="stable")
    rows = rows[~np.isnan(rewards[rows])]
    if len(rows) == 0:
        raise ValueError(f"{path}: no row has a reward")
    periods, sizes = np.unique(period[rows].astype(np.int64) - origin, return_counts=True)
    horizon = int(last or period.max()) - origin + 1
    return Offers(
        path,
        origin,
        horizon,
        periods,
        sizes,
        rewards[rows],
        use[rows],
        sheet.row_numbers[rows].astype(np.int64),
        sheet.notes,
    )
