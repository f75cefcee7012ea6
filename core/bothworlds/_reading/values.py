"""From text to numbers and dates. A spelling is settled for the whole file, or refused."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd

from bothworlds._arrays import Codes, Floats, Ints
from bothworlds._reading.sheet import Sheet

_PLAIN = re.compile(r"[-+\d.eE\n]*", re.ASCII)
_SIGNS = str.maketrans("−－＋．，", "--+.,")
_ROUNDED_ID = re.compile(r"\d[.,]\d+[eE]\+\d+")
_CURRENCY = re.compile(r"^([-+]?)[$€£¥] ?| ?[$€£¥]$")
_DAY_AND_TIME = re.compile(
    r"(.*?)(?:[T ,]+(\d{1,2}):(\d\d)(?::(\d\d)[.,\d]*)? ?([AP]M)?[-+:\dA-Z ]*)?", re.I | re.S
)
_DATE_FORMATS = (
    *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%d.%m.%Y", "%d.%m.%y"),
    *(
        order.replace(" ", mark) + year
        for mark in "/-"
        for year in ("%Y", "%y")
        for order in ("%d %m ", "%m %d ")
    ),
    *("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%B %d, %Y"),
)


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+"
    return re.compile(
        rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_BARE = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def numbers(sheet: Sheet, names: Sequence[str]) -> list[Floats]:
    """These columns as finite numbers, with NaN for an empty cell."""
    texts = {name: sheet[name].texts for name in names}
    plain = {name: bool(_PLAIN.fullmatch("\n".join(texts[name]))) for name in names}
    for name in names:
        if not plain[name]:
            texts[name] = [_unadorned(text) for text in texts[name]]
    mark = sheet.dialect.decimal or _decimal_mark(sheet, texts)
    columns = []
    for name in names:
        values = _quickly(texts[name]) if plain[name] and mark == "." else None
        if values is None:
            values = np.array([_number(text, mark) for text in texts[name]])
        column = values[sheet[name].codes]
        hint = (
            f" with {mark!r} as its decimal mark"
            if re.search(r"\d[.,]\d", "".join(np.array(texts[name], object)[np.isinf(values)][:1]))
            else ""
        )
        sheet.refuse(name, np.isinf(column), f"is not a finite number{hint}")
        columns.append(column)
    return columns


def _unadorned(text: str) -> str:
    if not text.isascii():
        # Not all that Unicode would normalise, since 10² must not become 102.
        signs = (" " if sign.isspace() else str(unicodedata.decimal(sign, sign)) for sign in text)
        text = "".join(signs).translate(_SIGNS)
    return _CURRENCY.sub(r"\1", text)


def _quickly(texts: list[str]) -> Floats | None:
    try:
        return np.array([text or "nan" for text in texts], float)
    except ValueError:
        return None


def _number(text: str, mark: str) -> float:
    """Infinity stands for text that is no number."""
    if not text:
        return np.nan
    return float(text.translate(_BARE[mark])) if _GRAMMARS[mark].fullmatch(text) else np.inf


def _decimal_mark(sheet: Sheet, texts: dict[str, list[str]]) -> str:
    """The first number that can be read in only one way decides for all."""
    doubtful = None
    for name, column in texts.items():
        for code, text in enumerate(column):
            if "." in text or "," in text:
                marks = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(text)]
                if len(marks) == 1:
                    return marks[0]
                # In a comma-separated file, 1.234 is read as everyone writes it there.
                if marks and not doubtful and ("," in text or sheet.separator != ","):
                    doubtful = name, code
    if doubtful:
        name, code = doubtful
        cause = "could have a decimal mark or a thousands separator; say --decimal . or --decimal ,"
        sheet.refuse(name, sheet[name].codes == code, cause)
    return "."


def dates(sheet: Sheet, name: str) -> tuple[Ints, Ints]:
    """For each distinct text of this column: the day (0 is 1970-01-01) and the second of the day.

    Times are taken as written; a time zone is ignored.
    """
    column = sheet[name]
    parts = [_DAY_AND_TIME.fullmatch(text).groups("") for text in column.texts]  # type: ignore[union-attr]
    which, spellings = pd.factorize(np.array([" ".join(part[0].split()) for part in parts], object))
    formats = [sheet.dialect.date_format] if sheet.dialect.date_format else _DATE_FORMATS
    readings = [
        pd.to_datetime(spellings, format=form, errors="coerce").to_numpy().astype("datetime64[D]")
        for form in formats
    ]
    for reading in readings:
        reading[reading < np.datetime64("1900")] = np.datetime64("NaT")
    best = min(readings, key=lambda reading: np.isnat(reading).sum())
    rows = which[column.codes]
    sheet.refuse(name, np.isnat(best)[rows], "is not a date like the others; see --date-format")
    for other in readings:
        if not np.isnat(other).any():
            cause = "could be day first or month first; say --date-format %d/%m/%Y or the like"
            sheet.refuse(name, (other != best)[rows], cause)
    seconds = [
        (int(h) % 12 + 12 * (half.upper() == "PM") if half else int(h or 0)) * 3600
        + int(m or 0) * 60
        + int(s or 0)
        for _, h, m, s, half in parts
    ]
    return best.astype(np.int64)[which], np.array(seconds)


def _identifier(text: str) -> str:
    """Spreadsheets drop leading zeros from an id, and data frames add '.0'."""
    digits = re.fullmatch(r"0*(\d+?)(\.0+)?", text)
    return digits[1] if digits else text


def labels(sheet: Sheet, name: str, rows: Ints, blanks: set[str]) -> tuple[Codes, list[str]]:
    """Number this column's ids in the order in which they appear in `rows`; blanks are -1."""
    column = sheet[name]
    rounded = np.array([bool(_ROUNDED_ID.fullmatch(text)) for text in column.texts])
    sheet.refuse(name, rounded[column.codes], "looks like an id that a spreadsheet has rounded")
    ids = [None if text.lower() in blanks else _identifier(text) for text in column.texts]
    merged, distinct = pd.factorize(np.array(ids, object))
    codes = merged.astype(np.int32)[column.codes[rows]]
    order = pd.unique(codes)
    order = order[order >= 0]
    renumbered = np.full(len(distinct) + 1, -1, np.int32)
    renumbered[order] = np.arange(len(order))
    return renumbered[codes], distinct[order].tolist()
