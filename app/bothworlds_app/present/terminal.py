"""The verdicts and the audit as text, as the commands and `pytest -m theory` print them."""

import shutil
import textwrap
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, zip_longest

from bothworlds_app.present import notes
from bothworlds_kit import Row
from bothworlds_kit.console import spelled
from proofs_checks import record
from proofs_checks.audit.roster import ROSTER
from proofs_checks.audit.running import Audit, audited
from proofs_checks.checking.check import Verdict

_ID, _VERDICT = 28, 13  # the widths of the first two columns

Wrap = Callable[..., list[str]]


def differing(rows: Sequence[Row]) -> list[str]:
    return [row["id"] for row in rows if row["verdict"] != row["recorded"]]


def _wrapper(width: int | None) -> Wrap:
    """For the console, unless a width is given."""
    columns = width or min(max(shutil.get_terminal_size().columns, 80), 120)

    def wrap(text: str, first: str = "", rest: str = "", used: int = 0) -> list[str]:
        shown = text if width else spelled(text)
        return textwrap.wrap(shown, columns - used, initial_indent=first, subsequent_indent=rest)

    return wrap


def verdicts(rows: Sequence[Row], width: int | None = None) -> str:
    """Every check, and then the paper's statements, so that those stay on the screen."""
    wrap = _wrapper(width)
    return "\n".join([*_checks(rows, wrap), *_statements(rows, wrap), *_closing(rows, wrap)])


def _word(verdict: str) -> str:
    return verdict if verdict == Verdict.SUPPORTED else verdict.upper()


def _checks(rows: Sequence[Row], wrap: Wrap) -> Iterator[str]:
    ids = {row["id"] for row in rows}
    for claim, group in groupby(rows, lambda row: row["id"].partition(".")[0]):
        ours = claim == record.FIDELITY
        yield from wrap("Our engine against the reference" if ours else notes.note_of(claim).title)
        for row in group:
            changed = [f"(record: {row['recorded']})"] * (row["verdict"] != row["recorded"])
            texts = [row["measured"], f"claimed: {row['claimed']}"]
            if "alias_of" in row:
                said_above = row["alias_of"] in ids
                texts = [f"another name for {row['alias_of']}", *([] if said_above else texts)]
            lines = [line for text in texts for line in wrap(text, used=_ID + _VERDICT + 1)]
            for name, verdict, text in zip_longest(
                [row["id"], *changed], [_word(row["verdict"]), row["evidence"]], lines, fillvalue=""
            ):
                yield f" {name:<{_ID}}{verdict:<{_VERDICT}}{text}".rstrip()
        yield ""


def _statements(rows: Sequence[Row], wrap: Wrap) -> Iterator[str]:
    lines = notes.verdict_lines({row["id"]: row["verdict"] for row in rows})
    for line in lines:
        text = f"{line.title}." + f" Instead, {line.instead}." * bool(line.instead)
        yield from wrap(text, f"{_word(line.verdict):<{_VERDICT}}", " " * _VERDICT)
    yield from [""] * bool(lines)


def _closing(rows: Sequence[Row], wrap: Wrap) -> Iterator[str]:
    counts = Counter(row["verdict"] for row in rows if row["id"].endswith(".printed"))
    if tally := ", ".join(f"{counts[v]} {v.upper()}" for v in Verdict if counts[v]):
        yield f"The paper's claims as printed: {tally}."
    if changed := differing(rows):
        yield from wrap(f"NOT AS RECORDED: {', '.join(changed)}.")
    else:
        yield "Every verdict is the one on record, and that is all that a passing run means:"
        yield "a check that refutes its claim passes too. Only the rows marked 'proof' prove."


def audit_outcome(audit: Audit) -> str:
    if audit.faults:
        return f"THE AUDIT FAILS: {'; '.join(audit.faults)}."
    return (
        f"All {len(audit.caught_by)} mutants are caught, and each of the {len(audited())} "
        "supported checks and proofs catches at least one. A proof catches a mutant that fails "
        "one of the runs that Coq has confirmed. The checks of our engine against the reference "
        "take no part. Only the full profile tries every pair, so others may catch a mutant too."
    )


def catches(audit: Audit, width: int | None = None) -> str:
    """Which checks catch each wrong algorithm."""
    wrap, lines = _wrapper(width), []
    for kind, names in groupby(audit.caught_by, lambda name: ROSTER[name].kind):
        lines.append(kind.capitalize())
        for name in names:
            lines += wrap(f"{name}: {', '.join(audit.caught_by[name]) or 'SURVIVES'}", "- ", "  ")
        lines.append("")
    return "\n".join([*lines, *wrap(audit_outcome(audit))])
