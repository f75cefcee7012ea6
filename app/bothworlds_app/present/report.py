"""One HTML page with everything in it, which works offline."""

import base64
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

import jinja2
from markdown_it import MarkdownIt
from markupsafe import Markup, escape

from bothworlds_app.present import notes, plots, terminal
from bothworlds_kit import Row
from bothworlds_kit.environment import library_versions
from bothworlds_kit.publishing import Product, read_manifest, variant
from bothworlds_kit.tasks import Settings
from proofs_checks import record, runner
from proofs_checks.audit.running import Audit
from proofs_checks.proving import sources

SECTIONS = {
    "ours": "Our blend and guard",
    "table1": "Table 1",
    "table2": "Table 2",
    "figure1": "Figure 1",
    "figure2": "Figure 2",
    "figure3": "Figure 3",
    "paced": "Paced, our own policy",
}


@dataclass(frozen=True)
class Exhibit:
    command: str
    data: str
    tables: Markup
    picture: str | None  # a data address
    stored_in: str | None


def _exhibit(
    name: str,
    command: str,
    data: str,
    files: Mapping[str, str | bytes],
    stored_in: str | None = None,
) -> Exhibit:
    text = files.get(f"{name}.md", "")
    png = files.get(f"{name}.png")
    # With HTML, links and images off, a data set's name can only ever come out as text.
    markdown = (
        MarkdownIt("commonmark", {"html": False})
        .enable("table")
        .disable(["link", "image", "autolink"])
    )
    html = markdown.render(text.decode() if isinstance(text, bytes) else text).replace("h2>", "h4>")
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>').replace(
        "</table>", "</table></div>"
    )
    return Exhibit(command, data, Markup(html), _address(png), stored_in)


def _address(png: str | bytes | None) -> str | None:
    if not isinstance(png, bytes):
        return None
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def _powers(text: str) -> Markup:
    """T^(1/2 − a) and x^m with real superscripts."""
    safe = str(escape(text))  # as Markup, it would escape the tags that are put into it
    return Markup(re.sub(r"\^(?:\(([^()]*)\)|(\w+))", r"<sup>\1\2</sup>", safe))


def stored_exhibits(folder: Path) -> dict[str, Exhibit]:
    """Results on real data, which take files that the report is not given."""
    exhibits = {}
    for name, entry in read_manifest(folder / "manifest.json").items():
        if entry["data"] not in ("synthetic", "simulated") and Path(name).name == name:
            paths = (folder / f"{name}.{suffix}" for suffix in ("md", "png"))
            files = {path.name: path.read_bytes() for path in paths if path.is_file()}
            exhibits[name] = _exhibit(name, entry["command"], entry["data"], files, folder.name)
    return exhibits


def _entry(result: runner.Result, audit: Audit, picture: str | bytes | None) -> Row:
    check, theorems = result.check, sources.theorems()
    return {
        **result.as_row(),
        "about": notes.about(check),
        "refutation": check.refutation,
        "picture": _address(picture),
        "excuses": check.also_true_of or {},
        "theorems": [theorems[name].text for name in check.proved.theorems] if check.proved else [],
        "catches": audit.catches_of(check),
    }


def page(
    results: Sequence[runner.Result],
    audit: Audit,
    products: Sequence[Product],
    stored: Mapping[str, Exhibit],
    skipped: Sequence[str],
    settings: Settings,
) -> str:
    exhibits = {
        **stored,
        **{p.name: _exhibit(p.name, p.command, p.data, p.files()) for p in products},
    }
    suffix, flags = variant(settings)
    files = {name: content for product in products for name, content in product.extra.items()}
    rows = {
        r.check.id: _entry(r, audit, files.get(f"counterexamples{suffix}/{r.check.id}.png"))
        for r in results
    }
    growth = {
        claim: {
            plot.title: exhibits[name + suffix].picture
            for name, plot in plots.PLOTS.items()
            if claim in plot.illustrates
        }
        for claim in record.CLAIMS
    }
    sections = {
        key: (title, [e for n, e in exhibits.items() if n.removeprefix("regret_").startswith(key)])
        for key, title in SECTIONS.items()
    }
    loader = jinja2.PackageLoader("bothworlds_app", "present")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["powers"] = _powers
    template = environment.get_template("report.html.jinja")
    return template.render(
        notes=notes,
        rows=rows,
        growth=growth,
        lines=notes.verdict_lines({name: row["verdict"] for name, row in rows.items()}),
        audit=audit.document(),
        audit_outcome=terminal.audit_outcome(audit),
        fidelity=[rows[check.id] for check in runner.select([record.FIDELITY])],
        tally=Counter(row["verdict"] for name, row in rows.items() if name.endswith(".printed")),
        sections=sections,
        skipped=skipped,
        settings=settings,
        flags=flags,
        versions={"bothworlds": metadata.version("bothworlds"), **library_versions()},
    )
