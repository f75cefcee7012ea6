"""`bothworlds run` on the largest files that it takes, and on files with one row more."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from bothworlds_app.bench import COMMAND, Line, in_own_process, peak_gigabytes, timed
from bothworlds_kit.requests.clock import MAX_PERIOD
from bothworlds_kit.requests.files import MAX_RESOURCES, REQUEST_LIMITS

ROWS, WIDE_ROWS = REQUEST_LIMITS.rows, REQUEST_LIMITS.cells // (MAX_RESOURCES + 2)
# Rows, rows in a period, resources, the share of rows that use each, and whether reward is spend.
FILES = {
    "a period each": (ROWS, 1, 4, 1.0, False),
    "all in one period": (ROWS, ROWS, 4, 1.0, False),
    "bids, whose reward is their spend": (ROWS, 5, 1, 1.0, True),
    "each resource in 1% of them": (WIDE_ROWS, 1, MAX_RESOURCES, 0.01, False),
    "each resource in all of them": (WIDE_ROWS, 1, MAX_RESOURCES, 1.0, False),
    "one too many": (ROWS + 1, 1, 4, 1.0, False),
    "one too many for their width": (WIDE_ROWS + 1, 1, MAX_RESOURCES, 0.01, False),
}


def write(folder: Path, rows: int, menu: int, resources: int, density: float, bids: bool) -> None:
    rng, names = np.random.default_rng(0), [f"r{j}" for j in range(resources)]
    use = rng.integers(1, 1000, (rows, resources)) * (rng.random((rows, resources)) < density)
    table = pd.DataFrame(use, columns=names)
    table.insert(0, "reward", use[:, 0] if bids else rng.integers(1, 10**6, rows))
    table.insert(0, "period", np.arange(rows) // menu * (MAX_PERIOD // ROWS) + 1)
    table.to_csv(folder / "requests.csv", index=False)
    budgets = {"resource": names, "budget": use.sum(axis=0) / menu / 3}
    pd.DataFrame(budgets).to_csv(folder / "budgets.csv", index=False)


def _run(folder: Path, limit: int) -> tuple[float, float, str]:
    command = [*COMMAND, "run", "requests.csv", "--budgets=budgets.csv", f"--time-limit={limit}"]
    seconds, result = timed(lambda: subprocess.run(command, cwd=folder, capture_output=True))
    if result.returncode and b"the limit" not in result.stderr:
        raise RuntimeError(result.stderr.decode(errors="replace"))
    outcome = "run" + " with the LP as bounds" * (b"LP was not solved" in result.stdout)
    return seconds, peak_gigabytes(of_children=True), "refused" if result.returncode else outcome


def backtest_of(shape: tuple[object, ...], limit: int) -> tuple[float, float, str]:
    """Seconds, gigabytes and the outcome, with this time limit."""
    with tempfile.TemporaryDirectory() as folder:
        in_own_process(write, Path(folder), *shape)
        return in_own_process(_run, Path(folder), limit)


def measure() -> list[Line]:
    lines = []
    for name, shape in {"": (9, 1, 1, 1.0, False), **FILES}.items():  # the first one compiles
        seconds, peak, outcome = backtest_of(shape, 2)
        label = f"{shape[0]:,} rows, {shape[2]:,} resource(s): {name}"
        lines.append((label, f"{outcome} in {seconds:.0f} s, {peak:.1f} GB"))
    return lines[1:]
