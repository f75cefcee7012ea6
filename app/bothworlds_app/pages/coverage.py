"""For each claim, what is proved and what rests on evidence alone."""

from collections.abc import Mapping
from typing import NamedTuple

from bothworlds_app.notes import notes
from proofs_checks import record, runner


class Line(NamedTuple):
    claim: str
    title: str
    check: str  # the id of the check that gives its verdict
    printed: str
    weaker: str  # empty if we offer none


def coverage(verdicts: Mapping[str, str]) -> list[Line]:
    """A table, from each check's verdict."""

    every = runner.select()

    def cell(backed: str) -> str:
        backed = record.ALIASES.get(backed, backed)
        proofs = {c.id: c.proved for c in every if c.proved and c.proved.backs.id == backed}
        if not proofs or any(verdicts[name] != record.VERDICTS[name] for name in proofs):
            return "evidence only"
        proof = next(iter(proofs.values()))
        whole = proof.backs.refutation and "m" in proof.resources.split()  # one m refutes a claim
        return "proved" if whole else f"proved for {proof.resources}"

    lines = []
    for note in notes():
        printed, *others = (check for check in note.checks if not check.proved)
        weaker = cell(f"{note.claim}.repaired") if printed.refutation else ""
        lines.append(Line(note.claim, note.title, printed.id, cell(printed.id), weaker))
        for check in others:
            if check.refutation and check.refutation.subject:
                subject = check.refutation.subject
                lines.append(Line(note.claim, subject, check.id, cell(check.id), ""))
    return lines
