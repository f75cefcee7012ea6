"""`make docs`: the claims page, and the README's list of experiments and table of verdicts."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

from bothworlds.files import write_atomically
from bothworlds.support.cli import FIGURES
from proofs_checks import notes, record
from proofs_checks.checks import Check
from proofs_checks.notes import Note
from proofs_checks.proofs import sources
from reproductions.experiments import FIVE

_PREFACE = (
    f'Every numbered statement of "{notes.PAPER}", with our verdict. [The terms](#terms) are at '
    "the end, and [our comment](../paper_figures/erratum.pdf) has the errors as a paper. Theorem 1 "
    "comes first. After the paper's claims come [our corrected theorem](#our-corrected-theorem-1-"
    "the-maximum-with-2δ) and our other results, on five algorithms: the *guard* watches "
    "a policy and takes over if it falls behind, the *shield* overrules one request by request, "
    "the *blend* mixes policies, and *shaded greedy* and "
    "*two prices* follow prices near the prediction."
)
_ENDNOTES = (
    "Unless it says otherwise, an example has one resource, and each request offers a reward for "
    "one unit of it. Noise raises each reward by a random share, of up to a tenth if its size is "
    "fixed.",
    "The theorems are in [`Statements.v`](../proofs_checks/coq/Statements.v), where a *law* is a "
    "distribution, and a *menu* the actions of one request. All are about rational numbers, finite "
    "laws and menus, and the Euclidean reference function: see "
    "[the limits of the proofs](method.md#proofs). "
    "[The method](method.md) says what a verdict means, and "
    "[verdicts.md](../paper_figures/verdicts.md) has the measured figures. Each claim's file has "
    "the longer arguments. `make docs` makes this page from those files.",
)
_START, _END = "<!-- made by `make docs` -->\n", "<!-- end -->"


def _plain(text: str) -> str:
    return re.sub(r"([*_|<])", r"\\\1", text)


def _filled(markdown: str, bullet: bool = False) -> str:
    wrapper = textwrap.TextWrapper(
        100,
        ("- " if bullet else ""),
        ("  " if bullet else ""),
        break_long_words=False,
        break_on_hyphens=False,
    )
    # A line that began with a sign or a number would be read as a list.
    glued = re.sub(r" (?=[+>-] |\d+[.)] )", "\0", markdown)
    return wrapper.fill(glued).replace("\0", " ")


def _labelled(label: str, text: str) -> str:
    return _filled(f"**{label}.** {_plain(text)}")


def _bullet(name: str, text: str) -> str:
    return _filled(f"`{name}`: {_plain(text)}", bullet=True)


def anchor(title: str) -> str:
    """As GitHub makes it from a heading."""
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


def _counterexample(check: Check) -> Iterator[str]:
    """The error is told where it starts, and referred to elsewhere."""
    assert check.refutation is not None
    cause, name = check.refutation.cause, check.refutation.subject.partition(":")[0]
    origin, last = notes.origin(cause), notes.errors()[cause][-1]
    if origin.id == check.id or origin.claim != check.claim:
        yield f"### {_plain((f'{name}. ' if name else '') + cause.title)}"
    if origin.id == check.id:
        yield _labelled("The error", f"{cause.place}. {cause.why}")
    elif origin.claim != check.claim:
        title = notes.note_of(origin.claim).title
        yield f"The error is that of [{title.partition(':')[0]}](#{anchor(title)})."
    yield _labelled("Counterexample", f"{notes.about(check)['Example']} {check.refutation}")
    yield f"![The runs](../paper_figures/counterexamples/{check.id}.png)"
    yield f"`bothworlds replay paper_figures/certificates/{check.id}.json`"
    if last.id == check.id:
        yield _labelled("Instead", cause.mend)


def _section(note: Note) -> Iterator[str]:
    verdict = record.VERDICTS[note.checks[0].id]
    yield f"## {_plain(note.title)}"
    yield f"**{verdict.capitalize()}:** `{note.formula}`"
    told = {k: text for k, text in note.sections.items() if k != notes.BACKGROUND}
    yield _filled(_plain(f"{told.pop('Statement')} {told.pop('Scope', '')}".rstrip()))
    for check in note.checks:
        if check.certified:
            yield from _counterexample(check)
    yield from (_labelled(label, text) for label, text in told.items())
    names = dict.fromkeys(name for c in note.checks if c.proved for name in c.proved.theorems)
    theorems = (_bullet(name, sources.theorems()[name].words) for name in names)
    yield "**Proved in Coq**\n\n" + "\n".join(theorems)
    unproved = [c for c in note.checks if not (c.proved or notes.proofs_of(c, record.VERDICTS))]
    if unproved:
        tried = (_bullet(c.id, f"{c.statement} This is {record.VERDICTS[c.id]}.") for c in unproved)
        yield "**With evidence only**\n\n" + "\n".join(tried)
    source = f"[`{note.claim}.py`](../proofs_checks/claims/{note.claim}.py)"
    ids = ", ".join(f"`{check.id}`" for check in note.checks)
    yield f"`bothworlds verify {note.claim}` runs the checks of {source}:\n{_filled(ids)}."


def claims_page() -> str:
    sections = (part for note in notes.notes() for part in _section(note))
    terms = [*map(_plain, notes.TERMS), *_ENDNOTES]
    parts = "# The claims", _filled(_PREFACE), *sections, "## Terms", *map(_filled, terms)
    return "\n\n".join(parts) + "\n"


def _verdicts() -> list[str]:
    lines = notes.verdict_lines(record.VERDICTS)
    rows = [_filled(notes.count(lines)), "", "|Claim|Verdict|What holds|", "|---|---|---|"]
    for line in lines:
        name, _, words = map(_plain, line.title.partition(": "))
        link = f"[{name}](docs/claims.md#{anchor(notes.note_of(line.check.claim).title)})"
        verdict = f"**{line.verdict}**" if line.check.refutation else line.verdict
        rows.append(f"|{link}: {words}|{verdict}|{_plain(line.holds)}|")
    return [*rows, "", _filled(notes.ASIDES)]


def _experiments(folder: Path) -> Iterator[str]:
    for name in FIVE:
        title, sentence, *_ = (folder / f"{name}.md").read_text(encoding="utf-8").split("\n\n")
        link = f"[{title.removeprefix('## ')}]({folder.name}/{name}.md)"
        yield f"- **{link}.**\n{textwrap.indent(_filled(sentence), '  ')}"


def readme(text: str, folder: Path) -> str:
    """The README, with its two generated parts as the stored experiments and the record give."""
    parts = iter([_experiments(folder), _verdicts()])
    marked = f"(?s){re.escape(_START)}.*?{re.escape(_END)}"
    return re.sub(marked, lambda _: "\n".join([_START, *next(parts), "", _END]), text)


def pages(root: Path) -> dict[Path, str]:
    front = root / "README.md"
    return {
        front: readme(front.read_text(encoding="utf-8"), root / FIGURES),
        root / "docs" / "claims.md": claims_page(),
    }


if __name__ == "__main__":
    for path, text in pages(Path()).items():
        write_atomically(path, text)
