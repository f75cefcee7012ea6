"""Table 1: the paper's summary of its results, with a measurement behind each cell."""

if __name__ == "__main__":  # first, so that a failed import gets a message too
    from bothworlds._cli import run_script

    run_script("reproductions.table1")

from collections.abc import Sequence

from proofs_checks import runner
from proofs_checks.evidence import Row
from proofs_checks.workers import Settings
from reproductions.formats import Table
from reproductions.products import Product, simple_main, variant

# Arrival model, predictions, the printed entry, the check that decides it, and the repair.
CELLS = (
    ("stochastic", "none", "regret O(√T)", "prop3a.printed", None),
    ("stochastic", "known accuracy", "regret O(T^(1/2 − a))", "prop7.printed", "prop7.repaired"),
    (
        "stochastic",
        "unknown accuracy",
        "regret Õ(T^(1/2 − a))",
        "theorem1a.printed",
        "theorem1a.repaired",
    ),
    ("adversarial", "none", "reward OPT/α*", "prop3b.printed", None),
    ("adversarial", "known accuracy", "reward max{OPT/α*, PRD}", "prop5.table1", "prop8.repaired"),
    (
        "adversarial",
        "unknown accuracy",
        "reward (1 − λ) max{OPT/α*, PRD} − δT",
        "theorem1b.printed",
        "theorem1b.repaired",
    ),
)


def produce(settings: Settings, results: Sequence[runner.Result] | None = None) -> list[Product]:
    checks = runner.select([check for cell in CELLS for check in cell[3:] if check])
    found = {r.check.id: r.as_row() for r in results or runner.examine_all(checks, settings)}
    rows: list[Row] = []
    for arrivals, predictions, entry, printed, repaired in CELLS:
        for check in filter(None, (printed, repaired)):
            reading, claimed = (
                ("as printed", entry)
                if check == printed
                else ("repaired", found[check]["statement"])
            )
            cell = {
                "arrivals": arrivals,
                "predictions": predictions,
                "reading": reading,
                "claimed": claimed,
            }
            rows.append(cell | {key: found[check][key] for key in ("measured", "verdict", "id")})
    tables = [
        Table(
            f"Table 1, {reading}",
            ("arrivals", "predictions", "claimed", "measured", "verdict", "check"),
            [
                [value for key, value in row.items() if key != "reading"]
                for row in rows
                if row["reading"] == reading
            ],
            note,
        )
        for reading, note in (
            (
                "as printed",
                "The entries for known accuracy name no algorithm, so they are judged by the "
                "best online algorithm there is.",
            ),
            ("repaired", "The nearest statements that our evidence supports."),
        )
    ]
    suffix, flags = variant(settings)
    return [
        Product(
            f"table1{suffix}", f"python reproductions/table1.py{flags}", "synthetic", tables, rows
        )
    ]


main = simple_main(produce, "Regenerate Table 1, with a measurement behind each cell.")
