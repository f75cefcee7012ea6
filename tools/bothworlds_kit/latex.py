"""Tables for pdflatex, with no package but booktabs, in one size of type.

What does not fit a page of the standard article class is wrapped, and then cut into parts.
"""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

Rows = Sequence[Sequence[str]]

_LINE, _GUTTER, _UNWRAPPED = 42.0, 1.0, 11.0  # in units of the type's size, 8 pt
_PAGE_LINES = 46
_LONGEST_WORD = 18  # characters without a place to break
_TEXT = {
    **{special: f"\\{special}" for special in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[*"},  # after a row's end they would be its arguments
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{'"': r"\texttt{\char34}", "`": r"\texttt{\char18}", "…": r"\dots{}"},
    **{"–": r"\textendash{}", "—": r"\textemdash{}", "‘": "{`}", "’": "{'}"},
    **{"“": r"\textquotedblleft{}", "”": r"\textquotedblright{}"},
    **{"£": r"\pounds{}", "€": r"\texteuro{}", "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}"},
    **{"æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}"},
}
_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi"
_MORE_GREEK = "pi rho varsigma sigma tau upsilon varphi chi psi omega"
_CAPITAL_GREEK = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_SIGNS = "le ge ne approx pm times cdot surd infty | to Rightarrow ell mu"
_MATH = {
    **{sign: sign for sign in "<>|"},
    **{"−": "-", "′": "'"},
    **{
        sign: f"\\{name}"
        for sign, name in zip(
            "αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ≤≥≠≈±×·√∞‖→⇒ℓµ",
            f"{_GREEK} {_MORE_GREEK} {_CAPITAL_GREEK} {_SIGNS}".split(),
            strict=True,
        )
    },
}
# By combining character: the command in text, and in mathematics.
_ACCENTS = {
    **{"\u0300": ("`", "grave"), "\u0301": ("'", "acute"), "\u0302": ("^", "hat")},
    **{"\u0303": ("~", "tilde"), "\u0304": ("=", "bar"), "\u0306": ("u", "breve")},
    **{"\u0307": (".", "dot"), "\u0308": ('"', "ddot"), "\u030a": ("r", "mathring")},
    **{"\u030c": ("v", "check"), "\u0327": ("c", "underline"), "\u0332": ("b", "underline")},
}
_LETTER = re.compile(f"(.)([{''.join(_ACCENTS)}]*)")


def escaped(text: str) -> str:
    """The text as LaTeX. A character that pdflatex may lack is shown by its code."""
    words = []
    for word in unicodedata.normalize("NFC", text).split():
        letters = [_letter(*found) for found in _LETTER.findall(word)]
        joint = r"\allowbreak{}" if len(word) > _LONGEST_WORD or "U+" in "".join(letters) else ""
        words.append(joint.join(letters))
    return re.sub(r"([-'])(?=\1)", r"\1{}", " ".join(words))  # two in a row would become one sign


def _letter(base: str, marks: str) -> str:
    parts = unicodedata.normalize("NFD", base)
    if set(parts[1:]) <= set(_ACCENTS):
        base, marks = parts[0], parts[1:] + marks
    kind, plain = unicodedata.decomposition(base), unicodedata.normalize("NFKC", base)
    if base in _MATH:
        formula = _MATH[base]
        for mark in marks:
            formula = f"\\{_ACCENTS[mark][1]}{{{formula}}}"
        return f"${formula}$"
    if kind.startswith(("<super>", "<sub>")):
        return f"\\text{kind[1 : kind.index('>')]}script{{{escaped(plain)}}}"
    if base not in _TEXT and not (base.isascii() and base.isprintable()):
        return f"{{[}}U+{ord(base):04X}]"
    letter = _TEXT.get(base, base)
    for mark in marks:
        letter = f"\\{_ACCENTS[mark][0]}{{{letter}}}"
    return letter


def _width(text: str) -> float:
    """Somewhat more than the text takes in Computer Modern."""

    def of(sign: str) -> float:
        if "U+" in _letter(sign, ""):
            return 5.6
        if sign in " .,:;'()[]fijlrt":
            return 0.4
        return (
            0.56
            if sign.isascii() and (sign.islower() or sign.isdigit()) and sign not in "mw"
            else 0.9
        )

    return sum(of(sign) for sign in text if sign not in _ACCENTS) + 0.2


def _least_width(title: str, cells: Sequence[str]) -> float:
    """Titles and long cells may wrap. Numbers with their intervals stay on one line."""
    words = (word[:_LONGEST_WORD] for text in (title, *cells) for word in text.split())
    return min(max([1, *map(_width, words), *(min(_width(c), _UNWRAPPED) for c in cells)]), 16)


def _side_by_side(least: Sequence[float], rows: Rows) -> Iterator[list[int]]:
    """Columns that fit a line together. Each part repeats those that tell the rows apart."""
    count = next((n for n in (1, 2, 3) if len({tuple(row[:n]) for row in rows}) == len(rows)), 1)
    while count > 1 and sum(least[:count]) > _LINE / 2:
        count -= 1
    names = part = [*range(min(count, len(least)))]
    for column in range(len(names), len(least)):
        if sum(least[c] + _GUTTER for c in part) + least[column] > _LINE:
            yield part
            part = names
        part = [*part, column]
    yield part


def _widths(least: Sequence[float], natural: Sequence[float]) -> list[float]:
    """The room that is left goes to the columns that wrap, in proportion to what they lack."""
    spare = _LINE - sum(least) - _GUTTER * (len(least) - 1)
    lacking = [max(full - low, 0) for low, full in zip(least, natural, strict=True)]
    share = min(spare / (sum(lacking) or 1), 1)
    return [low + share * more for low, more in zip(least, lacking, strict=True)]


def _lines(text: str, width: float) -> int:
    if _width(text) <= width:
        return 1
    return len(textwrap.wrap(text, max(int(len(text) * width / _width(text)), 1)))


def _tabular(rows: Rows, widths: Sequence[float]) -> list[str]:
    def cell(text: str, width: float) -> str:
        if _width(text) <= width + 1e-9:
            return escaped(text)
        return rf"\parbox[t]{{{width / _LINE:.3f}\linewidth}}{{\raggedright {escaped(text)}\strut}}"

    head, *body = (" & ".join(map(cell, row, widths)) + r" \\" for row in rows)
    wraps = any(r"\parbox" in line for line in body)
    return [
        rf"\begin{{tabular}}{{@{{}}{'l' * len(widths)}@{{}}}}",
        *(r"\toprule", head, r"\midrule", *(line + "[2pt]" * wraps for line in body)),
        *(r"\bottomrule", r"\end{tabular}\par\medskip"),
    ]


def table(title: str, header: Sequence[str], rows: Rows, lead: str = "", note: str = "") -> str:
    """One float, or several if a page does not hold it."""
    columns = [*zip(header, *rows, strict=True)]
    least = [_least_width(first, cells) for first, *cells in columns]
    floats: list[list[str]] = [[]]
    room = float(_PAGE_LINES)

    def paragraph(text: str) -> None:
        nonlocal room
        if text:
            if _lines(text, _LINE) > room:
                turn_page()
            floats[-1].append(rf"{{\raggedright {escaped(text)}\par}}\medskip")
            room -= _lines(text, _LINE) + 1

    def turn_page() -> None:
        nonlocal room
        floats.append([])
        room = _PAGE_LINES

    paragraph(lead)
    for part in _side_by_side(least, rows):
        widths = _widths([least[c] for c in part], [max(map(_width, columns[c])) for c in part])
        head, *left = ([row[c] for c in part] for row in (header, *rows))
        heights = [max(map(_lines, row, widths)) + 0.2 for row in (head, *left)]
        top = heights.pop(0) + 2
        if (
            floats[-1]
            and room < top + sum(heights)
            and (top + sum(heights) < _PAGE_LINES or room < 20)
        ):
            turn_page()
        while True:
            count = 1
            while count < len(left) and top + sum(heights[: count + 1]) <= room:
                count += 1
            floats[-1] += _tabular([head, *left[:count]], widths)
            room -= top + sum(heights[:count])
            left, heights = left[count:], heights[count:]
            if not left:
                break
            turn_page()
    paragraph(note)

    lines = []
    for number, content in enumerate(floats):
        lines += [
            r"\begin{table}[htbp]",
            *[r"\addtocounter{table}{-1}"] * (number > 0),
            rf"\caption{{{escaped(title)}{' (continued)' * (number > 0)}}}",
            r"\smallskip\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            *content,
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"
