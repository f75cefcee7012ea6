"""Each claim in words, read from its docstring, and the summary that every page leads with."""

from collections.abc import Mapping
from dataclasses import dataclass

from proofs_checks import record, runner
from proofs_checks.checking.causes import CAUSES, Weight
from proofs_checks.checking.check import Check, Verdict
from proofs_checks.claims import module_of

_HEADINGS = {
    Weight.LINE: "What needs a line",
    Weight.LOST: "What is lost",
    Weight.CHANGE: "What needs a change to an algorithm",
}


@dataclass(frozen=True)
class Note:
    claim: str
    title: str
    formula: str
    sections: dict[str, str]
    checks: list[Check]

    @property
    def name(self) -> str:
        number, _, words = self.title.partition(": ")
        return f"{number} ({words})"


def note_of(claim: str) -> Note:
    title, *paragraphs = (module_of(claim).__doc__ or "").split("\n\n")
    labelled = (" ".join(paragraph.split()).partition(": ") for paragraph in paragraphs)
    sections = {label: text for label, _, text in labelled}
    if "Formula" not in sections or not all(sections.values()):
        raise ValueError(f"{claim}: each paragraph of its docstring needs a label, one 'Formula:'")
    return Note(claim, title.rstrip("."), sections.pop("Formula"), sections, runner.select([claim]))


def notes() -> list[Note]:
    return [note_of(claim) for claim in record.CLAIMS]


def remarks_on(check: Check) -> list[str]:
    """What a reader should know besides the check's statement."""
    if check.refutation:
        control = " ".join((check.examine.__doc__ or "").partition("Control:")[2].split())
        cause = check.refutation.cause.title
        return [
            f"Cause: {cause}.",
            str(check.refutation),
            f"It does not fire on its control: {control}",
        ]
    excused = (check.also_true_of or {}).items()
    return [f"It is also true of an algorithm that {name}. {why}" for name, why in excused]


def summary(verdicts: Mapping[str, str]) -> dict[str, list[str]]:
    """Paragraphs under each heading, for those checks that have a verdict here."""
    every = notes()
    holding = [n.name for n in every if verdicts.get(f"{n.claim}.printed") == Verdict.SUPPORTED]
    ours = [n for n in every if verdicts.get(f"{n.claim}.stated") == Verdict.SUPPORTED]
    found = {
        "Our own theorems": [f"{note.name}: {note.formula}." for note in ours],
        "What holds": [f"{'; '.join(holding)}."] if holding else [],
    }
    for weight, heading in _HEADINGS.items():
        found[heading] = []
        for cause in (cause for cause in CAUSES if cause.weight == weight):
            names = dict.fromkeys(
                check.refutation.subject or note.name
                for note in every
                for check in note.checks
                if check.refutation
                and check.refutation.cause == cause
                and verdicts.get(check.id) == Verdict.REFUTED
            )
            if names:
                found[heading].append(f"{'; '.join(names)}. {cause.effect} {cause.mend}")
    return {heading: paragraphs for heading, paragraphs in found.items() if paragraphs}
