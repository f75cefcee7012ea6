"""One HTML page with the experiments, the verdicts and the reproductions, which works offline."""

import base64
import csv
import io
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

import jinja2
from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from matplotlib.image import imread

from bothworlds.support import Row, plots
from bothworlds.support.results import Product, read_manifest, variant
from bothworlds.support.tasks import Settings, library_versions
from proofs_checks import notes, record, runner, terminal
from reproductions import evidence
from reproductions.five.experiment import Experiment, picture

# With HTML, links and images off, a data set's name can only ever come out as text.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_MARKDOWN.disable(["link", "image", "autolink"])


class Picture(NamedTuple):
    address: str  # which holds its data
    inches: float  # its width, so that its letters can be kept legible

    @classmethod
    def of(cls, png: bytes) -> "Picture":
        pixels = imread(io.BytesIO(png), "png").shape[1]
        return cls(f"data:image/png;base64,{base64.b64encode(png).decode()}", pixels / plots.DPI)


@dataclass(frozen=True)
class Exhibit:
    command: str
    data: str
    opening: Markup  # its title, and what it says first
    tables: Markup
    picture: Picture | None
    stored: bool


def exhibit(
    name: str, command: str, data: str, files: Mapping[str, str | bytes], *, stored: bool = False
) -> Exhibit:
    text, png = files.get(f"{name}.md", ""), files.get(f"{name}.png")
    html = _MARKDOWN.render(text.decode() if isinstance(text, bytes) else text)
    html = html.replace("h2>", "h4>").replace("h1>", "h4>").replace("</table>", "</table></div>")
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>')
    opening, start, rest = html.partition("<div ")
    picture = Picture.of(png) if isinstance(png, bytes) else None
    return Exhibit(command, data, Markup(opening), Markup(start + rest), picture, stored)


class Stored(NamedTuple):
    folder: str
    exhibits: dict[str, Exhibit]
    verdicts: dict[str, Row]  # by check


def read_stored(folder: Path) -> Stored:
    """All that the folder's manifest lists. A folder without one holds nothing."""
    exhibits, verdicts = {}, {}
    try:
        for name, entry in read_manifest(folder / "manifest.json").items():
            paths = (folder / f"{Path(name).name}.{suffix}" for suffix in ("md", "png"))
            if files := {path.name: path.read_bytes() for path in paths if path.is_file()}:
                exhibits[name] = exhibit(name, entry["command"], entry["data"], files, stored=True)
        if (folder / "verdicts.csv").is_file():
            name, text = "verdicts", (folder / "verdicts.csv").read_text(encoding="utf-8-sig")
            for row in csv.DictReader(io.StringIO(text)):
                verdicts[row["id"]] = {key: row[key] for key in ("verdict", "measured", "claimed")}
    except (UnicodeError, SyntaxError, KeyError) as error:  # a damaged PNG gives a SyntaxError
        raise ValueError(f"{folder}: the stored result {name} is damaged: {error!r}") from None
    return Stored(folder.name, exhibits, verdicts)


# By the start of its results' names, which is also what `bothworlds reproduce` calls it.
OF_THE_PAPER = {
    "table1": "Table 1",
    "table2": "Table 2",
    "figure1": "Figure 1",
    "figure2": "Figure 2",
    "figure3": "Figure 3",
}
OURS = {"ours": "Our shield", "paced": "Paced, our own policy", "audit": "The audit"}


def _powers(text: str) -> Markup:
    """T^(1/2 − a) and x^m with real superscripts."""
    safe = str(escape(text))  # as Markup, it would escape the tags that are put into it
    return Markup(re.sub(r"\^(?:\(([^()]*)\)|(\w+))", r"<sup>\1\2</sup>", safe))


def _rows(results: Sequence[runner.Result], stored: Stored) -> dict[str, Row]:
    """For every check. One that was not run has what is stored of it, if anything."""
    computed = {result.check.id: result.as_row() for result in results}
    return {
        check.id: {
            "id": check.id,
            "evidence": check.evidence,
            "statement": check.statement,
            "recorded": record.VERDICTS[check.id],
            "about": notes.about(check),
            "computed": check.id in computed,
            **computed.get(check.id, stored.verdicts.get(check.id, {})),
        }
        for check in runner.select()
    }


def _described_at(results: Sequence[runner.Result]) -> dict[str, runner.Result]:
    """For each counterexample, the last check with its instance. That is where it is described."""
    found = [(r, r.finding.certificate.givens) for r in results if r.finding.certificate]
    return {r.check.id: [o for o, other in found if other == givens][-1] for r, givens in found}


def _sections(titles: Mapping[str, str], exhibits: Mapping[str, Exhibit]) -> Row:
    return {
        key: (title, [e for n, e in exhibits.items() if n.startswith(key)])
        for key, title in titles.items()
    }


def page(
    results: Sequence[runner.Result],
    experiments: Mapping[str, Experiment],
    products: Sequence[Product],
    stored: Stored,
    skipped: Sequence[str],
    settings: Settings,
) -> str:
    suffix, flags = variant(settings)
    exhibits = {p.name: exhibit(p.name, p.command, p.data, p.files()) for p in products}
    exhibits |= {n: e for n, e in stored.exhibits.items() if {n, n + suffix}.isdisjoint(exhibits)}
    origins = _described_at(results)
    distinct = [result for name, result in origins.items() if result.check.id == name]
    drawn = evidence.counterexamples(distinct, settings, narrow=True)
    verdicts = {result.check.id: result.finding.verdict for result in results}
    loader = jinja2.PackageLoader("reproductions")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["powers"] = _powers
    environment.filters["drawn"] = lambda panel: Picture.of(picture([panel], ["png"])["png"])
    return environment.get_template("report.html.jinja").render(
        notes=notes,
        experiments=experiments,
        rows=_rows(results, stored),
        pictures={name: Picture.of(png) for name, png in drawn.items()},
        shown_at={name: r.check for name, r in origins.items() if r.check.id in drawn},
        lines=notes.verdict_lines(verdicts),
        tally=Counter(verdict for name, verdict in verdicts.items() if name.endswith(".printed")),
        rechecked=terminal.proofs_rechecked([result.as_row() for result in results]),
        fidelity=runner.select([record.FIDELITY]),
        reproductions=_sections(OF_THE_PAPER, exhibits),
        studies=_sections(OURS, exhibits),
        stored_in=stored.folder,
        skipped=skipped,
        settings=settings,
        flags=flags,
        versions={"bothworlds": metadata.version("bothworlds"), **library_versions()},
    )
