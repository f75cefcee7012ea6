"""For each claim, what is proved and what rests on evidence alone."""

from collections.abc import Mapping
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


def coverage(verdicts: Mapping[str, str]) -> list[Line]:
    """A table, from each check's verdict."""

    def cell(checks: list[Check], backed: str) -> str:
        proofs = {c.id: c.proved for c in checks if c.proved and c.proved.backs.id == backed}
        if not proofs or any(verdicts[name] != record.VERDICTS[name] for name in proofs):
            return "evidence only"
        proof = next(iter(proofs.values()))
        return "proved" if proof.backs.refutation else f"proved for {proof.resources}"

    lines = []
    for note in notes():
        printed, *others = (check for check in note.checks if not check.proved)
        weaker = cell(note.checks, f"{note.claim}.repaired") if printed.refutation else ""
        lines.append(
            Line(note.claim, note.title, printed.id, cell(note.checks, printed.id), weaker)
        )
        for check in others:
            if check.refutation and check.refutation.subject:
                subject = check.refutation.subject
                lines.append(Line(note.claim, subject, check.id, cell(note.checks, check.id), ""))
    return lines
