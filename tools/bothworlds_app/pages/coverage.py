"""For each claim, what is proved and what rests on evidence alone."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bothworlds_app.notes import notes
from proofs_checks import record
from proofs_checks.check import Check


class Line(NamedTuple):
    claim: str
    title: str
    check: str  # the id of the check that gives its verdict
    printed: str
    weaker: str  # empty if we offer none


def coverage(
    verdicts: Mapping[str, str], assumptions: Mapping[str, Iterable[str]]
) -> tuple[list[Line], str]:
    """A table, and the key to its numbered assumptions. Both arguments are by check id."""
    numbers: dict[str, int] = {}

    def cell(checks: list[Check], *backed: str) -> str:
        proofs = {c.id: c.proved for c in checks if c.proved and c.proved.backs.id in backed}
        if not proofs or any(verdicts[name] != record.VERDICTS[name] for name in proofs):
            return "evidence only"
        proved = next(iter(proofs.values()))
        if proved.remains:
            return f"evidence only (partial proof for {proved.resources})"
        labels = (label for name in proofs for label in assumptions[name])
        assumed = sorted({numbers.setdefault(label, len(numbers) + 1) for label in labels})
        key = f", assuming ({', '.join(map(str, assumed))})" if assumed else ""
        return f"proved for {proved.resources}{key}"

    lines = []
    for note in notes():
        printed, *others = (check for check in note.checks if not check.proved)
        ours = [check.id for check in others if not check.refutation and printed.refutation]
        cells = cell(note.checks, printed.id), cell(note.checks, *ours) if ours else ""
        lines.append(Line(note.claim, note.title, printed.id, *cells))
        for check in others:
            if check.refutation and check.refutation.subject:
                subject = check.refutation.subject
                lines.append(Line(note.claim, subject, check.id, cell(note.checks, check.id), ""))
    return lines, "; ".join(f"({number}) {label}" for label, number in numbers.items())
