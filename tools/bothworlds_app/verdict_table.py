"""The table of verdicts that ends `bothworlds verify` and `pytest -m theory`."""

import shutil
from collections import Counter
from collections.abc import Sequence

from tabulate import tabulate

from bothworlds_kit import Row
from bothworlds_kit.console import spelled
from proofs_checks.check import Verdict


def differing(rows: Sequence[Row]) -> list[str]:
    return [row["id"] for row in rows if row["verdict"] != row["recorded"]]


def render(rows: Sequence[Row]) -> str:
    def verdict(row: Row) -> str:
        word = row["verdict"] if row["verdict"] == Verdict.SUPPORTED else row["verdict"].upper()
        return str(
            word if row["verdict"] == row["recorded"] else f"{word} (record: {row['recorded']})"
        )

    spare = max(shutil.get_terminal_size((120, 24)).columns, 100) - 52
    table = tabulate(
        [
            (r["id"], verdict(r), r["evidence"], spelled(r["measured"]), spelled(r["claimed"]))
            for r in rows
        ],
        ("claim", "verdict", "evidence", "measured", "claimed"),
        maxcolwidths=[None, 12, None, spare * 5 // 8, spare * 3 // 8],
        disable_numparse=True,
    )
    counts = Counter(row["verdict"] for row in rows if row["id"].endswith(".printed"))
    tally = ", ".join(f"{counts[v]} {v.upper()}" for v in Verdict if counts[v])
    changed = differing(rows)
    return "\n".join(
        [
            table,
            "",
            *([f"The paper's claims as printed: {tally}."] if tally else []),
            f"NOT AS RECORDED: {', '.join(changed)}."
            if changed
            else "Every verdict is the one on record, and that is all that a passing run means:",
            "a check that refutes its claim passes too. 'Supported' is evidence, not proof.",
        ]
    )
