"""The claims page, and the README's summary of it."""

import re
import textwrap

from bothworlds_app.notes import notes, remarks_on, summary
from bothworlds_app.pages.coverage import coverage
from proofs_checks import record, runner
from proofs_checks.checking.causes import CAUSES
from proofs_checks.checking.check import Check
from proofs_checks.claims import certified

_PREFACE = """\
# The claims

Every numbered statement of "Best of Many in Both Worlds: Online Resource Allocation with
Predictions under Unknown Arrival Model", with our verdict on it, and then our own theorems.
[The method](method.md) says what a verdict means,
and [the symbols](library.md#symbols) are the paper's. The measured figures
are in [verdicts.md](../paper_figures/verdicts.md), and [audit.md](../paper_figures/audit.md) says
which wrong algorithms each check catches. Unless it says otherwise, an example has one resource,
and each request offers a reward for one unit of it. A proof names its theorems in
[`Statements.v`](../proofs_checks/coq/Statements.v). All of them are about rational numbers, finite
menus and laws, and the Euclidean reference function: see [the page on proofs](proofs.md).

`make docs` makes this page from `proofs_checks/causes.py`, the docstrings in `proofs_checks/claims`
and the comments in `Statements.v`.
"""
_START, _END = "<!-- made by `make docs` -->\n", "<!-- end -->"


def _plain(text: str) -> str:
    return re.sub(r"([*_|<])", r"\\\1", text)


def _filled(markdown: str, bullet: bool = False) -> str:
    wrapper = textwrap.TextWrapper(
        100, "- " * bullet, "  " * bullet, break_long_words=False, break_on_hyphens=False
    )
    # A line that began with a sign or a number would be read as a list.
    glued = re.sub(r" (?=[+>-] |\d+[.)] )", "\0", markdown)
    return wrapper.fill(glued).replace("\0", " ")


def _row(*cells: str) -> str:
    return f"| {' | '.join(map(_plain, cells))} |"


def _causes() -> list[str]:
    parts = ["## Why the refuted statements fail\n"]
    for cause in CAUSES:
        ids = [f"`{c.id}`" for c in runner.select() if c.refutation and c.refutation.cause == cause]
        text = f"In {cause.place}. It {cause.weight}. {cause.effect} {cause.mend}"
        parts.append(_filled(f"**{cause.title}.** {_plain(text)} See {', '.join(ids)}.", True))
    return [*parts, ""]


def _entry(check: Check) -> str:
    evidence = str(check.evidence)
    if check.id in certified():
        evidence += f", [certificate](../paper_figures/certificates/{check.id}.json)"
    if proved := check.proved:
        names = ", ".join(f"`{name}`" for name in proved.theorems)
        evidence = f"proof of `{proved.backs.id}` by {names}"
    text = _plain(" ".join([check.statement, *remarks_on(check)]))
    return _filled(f"`{check.id}`: **{record.VERDICTS[check.id]}** ({evidence}). {text}", True)


def page() -> str:
    parts = [_PREFACE, *_causes()]
    for note in notes():
        parts += [f"## {_plain(note.title)}\n", f"`{note.formula}`\n"]
        parts += [
            _filled(f"**{name}.** {_plain(text)}") + "\n" for name, text in note.sections.items()
        ]
        parts += map(_entry, note.checks)
        parts.append(f"\nCommand: `bothworlds verify {note.claim}`\n")
    parts += [
        "## Our engine against the reference\n",
        *map(_entry, runner.select([record.FIDELITY])),
    ]
    return "\n".join([*parts, f"\nCommand: `bothworlds verify {record.FIDELITY}`\n"])


def with_verdicts(readme: str) -> str:
    """The README, with its summary as it follows from the record."""
    parts = []
    for heading, paragraphs in summary(record.VERDICTS).items():
        parts += [f"\n**{heading}**\n", *(_filled(_plain(text), True) for text in paragraphs)]
    parts += [
        "\n**What is proved**\n",
        "| Claim | Verdict | That verdict is | Our weaker statement is |\n|---|---|---|---|",
        *(
            _row(title.partition(":")[0], record.VERDICTS[check], printed, weaker)
            for _, title, check, printed, weaker in coverage(record.VERDICTS)
        ),
    ]
    before, _, rest = readme.partition(_START)
    return before + _START + "\n".join(parts) + "\n\n" + rest[rest.index(_END) :]
