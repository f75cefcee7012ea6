"""`bothworlds run` on a million rows, and on a tenth of that."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from bothworlds_app.bench import COMMAND, Line, in_own_process, peak_gigabytes, timed


def write(folder: Path, rows: int) -> None:
    """Two actions a period and three resources, with amounts as an invoice would give them."""
    rng, names = np.random.default_rng(0), ["a", "b", "c"]
    uses = {name: rng.uniform(0, 10, rows).round(2) for name in names}
    table = {
        "period": np.arange(rows) // 2 + 1,
        "reward": rng.uniform(0, 5000, rows).round(2),
        **uses,
    }
    pd.DataFrame(table).to_csv(folder / "requests.csv", index=False)
    budgets = {"resource": names, "budget": rows, "prediction": 200}
    pd.DataFrame(budgets).to_csv(folder / "budgets.csv", index=False)


def _run(folder: Path) -> tuple[float, float]:
    command = [*COMMAND, "run", "requests.csv", "--budgets", "budgets.csv", "--time-limit", "0"]
    seconds, _ = timed(lambda: subprocess.run(command, cwd=folder, capture_output=True, check=True))
    return seconds, peak_gigabytes(of_children=True)


def measure() -> list[Line]:
    found = {}
    for rows in (10, 10**5, 10**6):  # the first run only makes sure that the loop is compiled
        with tempfile.TemporaryDirectory() as folder:
            in_own_process(write, Path(folder), rows)
            found[rows] = in_own_process(_run, Path(folder))
    (small, small_peak), (large, peak) = found[10**5], found[10**6]
    return [
        ("bothworlds run, 10^6 rows, no time for the solver", f"{large:.1f} s, {peak:.2f} GB"),
        (
            "  over the same for 10^5 rows",
            f"{large / small:.1f}× the time, {peak / small_peak:.1f}× the memory",
        ),
    ]
