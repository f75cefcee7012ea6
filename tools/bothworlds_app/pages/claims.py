"""Each claim in words, read from its docstring, and the pages that list the claims."""

import re
import textwrap
from dataclasses import dataclass

from proofs_checks import record, runner
from proofs_checks.check import Check
from proofs_checks.claims import certified, module_of

_PREFACE = """\
# The claims

Every numbered statement of "Best of Many in Both Worlds: Online Resource Allocation with
Predictions under Unknown Arrival Model", with our verdict on it. [The method](method.md) says
what a verdict means, [the symbols](library.md#symbols) are the paper's, and the measured figures
are in [verdicts.md](../paper_figures/verdicts.md). Unless it says otherwise, an example has one
resource, and each request offers a reward for one unit of it.

This page is made from the docstrings in `proofs_checks/claims` by `make docs`.
"""


@dataclass(frozen=True)
class Note:
    claim: str
    title: str
    formula: str
    sections: dict[str, str]
    checks: list[Check]


def _note(claim: str) -> Note:
    title, *paragraphs = (module_of(claim).__doc__ or "").split("\n\n")
    labelled = (" ".join(paragraph.split()).partition(": ") for paragraph in paragraphs)
    sections = {label: text for label, _, text in labelled}
    if "Formula" not in sections or not all(sections.values()):
        raise ValueError(f"{claim}: each paragraph of its docstring needs a label, one 'Formula:'")
    return Note(claim, title.rstrip("."), sections.pop("Formula"), sections, runner.select([claim]))


def notes() -> list[Note]:
    return [_note(claim) for claim in record.CLAIMS]


def control_of(check: Check) -> str:
    return " ".join((check.examine.__doc__ or "").partition("Control:")[2].split())


def page() -> str:
    def plain(text: str) -> str:
        return re.sub(r"([*_|<])", r"\\\1", text)

    parts = [_PREFACE]
    for note in notes():
        parts += [f"## {plain(note.title)}\n", f"`{note.formula}`\n"]
        parts += [
            textwrap.fill(f"**{name}.** {plain(text)}", 100, break_on_hyphens=False) + "\n"
            for name, text in note.sections.items()
        ]
        parts += [
            "| Check | Verdict | Evidence | What is tested | Negative control |",
            "|---|---|---|---|---|",
        ]
        for check in note.checks:
            name = f"`{check.id}`"
            if check.id in certified():
                name += f" ([certificate](../paper_figures/certificates/{check.id}.json))"
            cells = (record.VERDICTS[check.id], check.evidence, check.statement, control_of(check))
            parts.append(f"| {name} | {' | '.join(map(plain, cells))} |")
        parts.append(f"\nCommand: `bothworlds verify {note.claim}`\n")
    return "\n".join(parts)


def with_verdicts(readme: str) -> str:
    """The README, with its counts and its table of claims as they stand in the record."""
    found = {
        verdict: [f"`{c}`" for c in record.CLAIMS if record.VERDICTS[f"{c}.printed"] == verdict]
        for verdict in (record.SUPPORTED, record.REFUTED)
    }
    for verdict, names in found.items():
        row = rf"^(\| \*\*{verdict}\*\*[^|]*\|).*"
        readme = re.sub(row, rf"\1 {' '.join(names)} |", readme, flags=re.MULTILINE)
    counts = "{} claims as printed, the evidence supports {} and refutes {}"
    today = counts.format(len(record.CLAIMS), *map(len, found.values()))
    return re.sub(counts.replace("{}", r"\d+"), today, readme)
