"""Tables as terminal text, Markdown, LaTeX and CSV. Text stays text in each of them."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace

from tabulate import tabulate

from bothworlds_kit import Row
from bothworlds_kit.console import spelled

_WIDEST_CELL = 44
_PAGE_ROWS = 30
_LATEX = {
    **{special: f"\\{special}" for special in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "[": "{[}",  # after a row's end it would open an optional argument
    **{sign: f"${sign}$" for sign in "<>|"},
    **{"α": r"$\alpha$", "δ": r"$\delta$", "λ": r"$\lambda$", "μ": r"$\mu$", "ρ": r"$\rho$"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "−": "$-$", "±": r"$\pm$", "√": r"$\surd$", "²": "$^2$"},
    **{
        "σ": r"$\sigma$",
        "×": r"$\times$",
        "θ": r"$\theta$",
        "Φ": r"$\Phi$",
        "ε": r"$\epsilon$",
        "\u0302": r"\llap{\^{}}",
        "Õ": r"$\tilde{O}$",
        "∞": r"$\infty$",
    },
}


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    lead: str = ""  # what a reader should take from it, said first

    def text(self) -> str:
        rows = [[textwrap.fill(spelled(cell), _WIDEST_CELL) for cell in row] for row in self.rows]
        body = tabulate(rows, [*map(spelled, self.header)], disable_numparse=True)
        parts = (
            self.title,
            textwrap.fill(self.lead, 100),
            f"{body}\n{textwrap.fill(self.note, 100)}",
        )
        return "\n\n".join(filter(None, parts)).rstrip() + "\n"

    def markdown(self) -> str:
        def plain(text: str) -> str:
            return re.sub(r"([\\|*_`<&]|\](?=\())", r"\\\1", " ".join(text.split()))

        rows = [[plain(cell) for cell in row] for row in self.rows]
        body = tabulate(
            rows, [plain(cell) for cell in self.header], "github", disable_numparse=True
        )
        parts = f"## {plain(self.title)}", plain(self.lead), body, plain(self.note)
        return "\n\n".join(filter(None, parts)) + "\n"

    def latex(self) -> str:
        """Needs the packages booktabs and graphicx. A long table is cut to fit pages."""
        if len(self.rows) > _PAGE_ROWS:
            first = replace(self, rows=self.rows[:_PAGE_ROWS])
            rest = Table(f"{self.title} (continued)", self.header, self.rows[_PAGE_ROWS:])
            return first.latex() + rest.latex()

        def plain(text: str) -> str:
            return "".join(
                _LATEX.get(sign, sign) for sign in " ".join(text.replace("r̄", "r").split())
            )

        rows = [[plain(cell) for cell in row] for row in (self.header, *self.rows)]
        head, *body = (" & ".join(row) + r" \\" for row in rows)
        wide = [
            max(map(len, column)) > _WIDEST_CELL
            for column in zip(self.header, *self.rows, strict=True)
        ]
        columns = "".join("p{6cm}" if long else "l" for long in wide)
        caption = f"{self.title}. {self.lead} {self.note}".replace("?.", "?", 1)
        lines = [
            r"\begin{table}[ht]",
            r"\centering",
            rf"\caption{{{plain(caption)}}}",
            rf"\resizebox{{\linewidth}}{{!}}{{\begin{{tabular}}{{{columns}}}",
            *(r"\toprule", head, r"\midrule", *body, r"\bottomrule"),
            r"\end{tabular}}",
            r"\end{table}",
        ]
        return "\n".join(lines) + "\n"


def csv_text(rows: Sequence[Row], digits: int = 6) -> str:
    def cell(value: object) -> object:
        if isinstance(value, float):
            return "" if math.isnan(value) else f"{round(value, 12) + 0:.{digits}g}"
        # A spreadsheet would run text that starts like a formula.
        return (
            f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value
        )

    buffer = io.StringIO()
    writer = csv.DictWriter(
        buffer, list({key: None for row in rows for key in row}), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows({key: cell(value) for key, value in row.items()} for row in rows)
    return buffer.getvalue()
