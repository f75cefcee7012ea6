"""The verdicts as text, as `bothworlds verify` and `pytest -m theory` print them."""

import shutil
import textwrap
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, zip_longest

from bothworlds_app import notes
from bothworlds_kit import Row
from bothworlds_kit.console import spelled
from proofs_checks import record
from proofs_checks.checking.check import Verdict

_ID, _VERDICT = 28, 13  # the widths of the first two columns

Wrap = Callable[..., list[str]]


def differing(rows: Sequence[Row]) -> list[str]:
    return [row["id"] for row in rows if row["verdict"] != row["recorded"]]


def screen_width() -> int:
    return min(max(shutil.get_terminal_size().columns, 80), 120)


def render(rows: Sequence[Row], width: int | None = None) -> str:
    """For the console, unless a width is given."""
    columns = width or screen_width()

    def wrap(text: str, first: str = "", rest: str = "", used: int = 0) -> list[str]:
        shown = text if width else spelled(text)
        return textwrap.wrap(shown, columns - used, initial_indent=first, subsequent_indent=rest)

    return "\n".join([*_summary(rows, wrap), *_table(rows, wrap), *_closing(rows, wrap)])


def _summary(rows: Sequence[Row], wrap: Wrap) -> Iterator[str]:
    for heading, paragraphs in notes.summary({r["id"]: r["verdict"] for r in rows}).items():
        yield heading
        for paragraph in paragraphs:
            yield from wrap(paragraph, "- ", "  ")
        yield ""


def _table(rows: Sequence[Row], wrap: Wrap) -> Iterator[str]:
    ids = {row["id"] for row in rows}
    for claim, group in groupby(rows, lambda row: row["id"].partition(".")[0]):
        ours = claim == record.FIDELITY
        yield from wrap("Our engine against the reference" if ours else notes.note_of(claim).title)
        for row in group:
            word = row["verdict"] if row["verdict"] == Verdict.SUPPORTED else row["verdict"].upper()
            changed = [f"(record: {row['recorded']})"] * (row["verdict"] != row["recorded"])
            texts = [row["measured"], f"claimed: {row['claimed']}"]
            if "alias_of" in row:
                said_above = row["alias_of"] in ids
                texts = [f"another name for {row['alias_of']}", *([] if said_above else texts)]
            lines = [line for text in texts for line in wrap(text, used=_ID + _VERDICT + 1)]
            for name, verdict, text in zip_longest(
                [row["id"], *changed], [word, row["evidence"]], lines, fillvalue=""
            ):
                yield f" {name:<{_ID}}{verdict:<{_VERDICT}}{text}".rstrip()
        yield ""


def _closing(rows: Sequence[Row], wrap: Wrap) -> Iterator[str]:
    counts = Counter(row["verdict"] for row in rows if row["id"].endswith(".printed"))
    if tally := ", ".join(f"{counts[v]} {v.upper()}" for v in Verdict if counts[v]):
        yield f"The paper's claims as printed: {tally}."
    if changed := differing(rows):
        yield from wrap(f"NOT AS RECORDED: {', '.join(changed)}.")
    else:
        yield "Every verdict is the one on record, and that is all that a passing run means:"
        yield "a check that refutes its claim passes too. Only the rows marked 'proof' prove."
