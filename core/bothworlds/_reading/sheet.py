"""From rows of text to named columns, in which each distinct text is stored once."""

import codecs
import csv
import gc
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter
from pathlib import Path

import numpy as np
import pandas as pd

from bothworlds._arrays import Codes, Flags
from bothworlds._reading.sources import HEADER_ROWS, Rows, open_rows

_CHUNK_CELLS = 100_000
# A piece of UTF-8, or a run of accented letters, means another code page or a mixture.
_NOT_WESTERN = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|[\x80-\xff]{3}")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a\x00"))


@dataclass(frozen=True)
class Dialect:
    """What a user can tell us where a file does not."""

    encoding: str | None = None
    decimal: str | None = None
    date_format: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"--decimal must be '.' or ',', not {self.decimal!r}")
        try:
            b"a\0\0\0".decode(codecs.lookup(self.encoding or "utf-8").name, "ignore")
        except LookupError:
            raise ValueError(f"--encoding {self.encoding!r} is not known") from None


@dataclass(frozen=True)
class Limits:
    rows: int
    cells: int
    size: int  # bytes, unpacked


@dataclass(frozen=True, eq=False)
class Column:
    title: str
    texts: list[str]  # trimmed
    codes: Codes  # for each row, its text


@dataclass(frozen=True, eq=False)
class Sheet:
    path: Path
    dialect: Dialect
    separator: str
    columns: dict[str, Column]  # by `key_of` their titles
    row_numbers: Codes  # as a spreadsheet shows them
    notes: list[str] = field(default_factory=list)

    def __getitem__(self, name: str) -> Column:
        return self.columns[key_of(name)]

    def __contains__(self, name: str) -> bool:
        return key_of(name) in self.columns

    def refuse(self, name: str, wrong: Flags, cause: str) -> None:
        """Raise for the first row that is `wrong`, if there is one."""
        if wrong.any():
            column, row = self[name], int(wrong.argmax())
            text = column.texts[column.codes[row]]
            value = repr(text[:40]) if text else "the empty cell"
            place = f"row {self.row_numbers[row]}, column {column.title!r}"
            raise ValueError(f"{self.path}: {place}: {value} {cause}")


def key_of(name: str) -> str:
    """A name, without regard to letter case, spacing or the way that accents are encoded."""
    plain = unicodedata.normalize("NFKC", name).translate(_INVISIBLE).casefold()
    return " ".join(plain.replace("_", " ").split())


def read_sheet(
    path: Path,
    required: Sequence[str],
    optional: Sequence[str] | None,
    limits: Limits,
    dialect: Dialect = Dialect(),
    member: str | None = None,
) -> Sheet:
    """Read the named columns, or all of them if `optional` is None.

    The header is the first row that has every required name. `member` picks a file in a zip.
    """
    needed = set(map(key_of, required))

    def is_header(row: Sequence[str]) -> bool:
        return needed <= set(map(key_of, row))

    def read(encoding: str | None) -> Sheet:
        with open_rows(path, is_header, limits.size, encoding, member) as (rows, separator):
            above = []
            for row in islice(rows, HEADER_ROWS):
                if is_header(row):
                    break
                above.append(row)
            else:
                raise ValueError(_no_header(above, required))
            wanted = None if optional is None else needed | set(map(key_of, optional))
            gather = _Gatherer(row, len(above) + 1, wanted, ragged=not separator)
            with _collector_paused():
                return Sheet(path, dialect, separator, *gather.all(rows, limits))

    try:
        try:
            return read(dialect.encoding)
        except UnicodeDecodeError:
            if dialect.encoding:
                raise
        sheet = read("cp1252")
        for column in sheet.columns.values():
            for text in (column.title, *column.texts):
                if not text.isascii() and _NOT_WESTERN.search(text.encode("cp1252")):
                    raise UnicodeError(f"neither UTF-8 nor Western European at {text[:40]!r}")
        sheet.notes.append(f"{path} is not UTF-8 and was read as Windows-1252; see --encoding")
        return sheet
    except UnicodeError as error:
        raise ValueError(f"{path}: cannot be decoded ({error}); name its --encoding") from None
    except OSError as error:
        raise ValueError(f"{path}: cannot be read: {error.strerror or error}") from None
    except (
        EOFError,
        zlib.error,
        zipfile.BadZipFile,
        csv.Error,
        SyntaxError,
        RuntimeError,
    ) as error:
        raise ValueError(f"{path}: is damaged or cut short: {error}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and looking for some among millions takes a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _no_header(rows: Sequence[Sequence[str]], required: Sequence[str]) -> str:
    if not any(cell.strip() for row in rows for cell in row):
        return "is empty"
    nearest = max(
        rows, key=lambda row: (len({*map(key_of, row)} & {*map(key_of, required)}), len(row))
    )
    missing = [name for name in required if key_of(name) not in map(key_of, nearest)]
    return (
        f"no header with the column(s) {', '.join(missing)} in the first {HEADER_ROWS} rows; "
        f"the likeliest row reads {', '.join(nearest)[:200]!r}"
    )


class _Gatherer:
    """Collects columns chunk by chunk, so that memory holds codes and not rows."""

    def __init__(
        self, header: Sequence[str], number: int, wanted: set[str] | None, ragged: bool
    ) -> None:
        self.header, self.number, self.ragged = list(header), number, ragged
        self.keys = [key_of(title) for title in header]
        self.places = [
            i for i, key in enumerate(self.keys) if key and (wanted is None or key in wanted)
        ]
        for i in self.places:
            if self.keys.count(self.keys[i]) > 1:
                raise ValueError(f"row {number}: the column {header[i].strip()!r} appears twice")
        # A first column without a title is an exported index. Any other must be empty.
        self.untitled = [i for i, key in enumerate(self.keys) if i and not key and wanted is None]
        self.width = max(i for i, key in enumerate(self.keys) if key) + 1
        self.short: list[int] = []

    def all(self, rows: Rows, limits: Limits) -> tuple[dict[str, Column], Codes]:
        vocabularies: list[dict[str, int]] = [{} for _ in self.places]
        codes: list[list[Codes]] = [[] for _ in self.places]
        numbers = []
        most = min(limits.rows, limits.cells // len(self.places))
        while chunk := list(islice(rows, max(_CHUNK_CELLS // len(self.header), 1))):
            numbers.append(self._tidy(chunk))
            if self.number > most + HEADER_ROWS:
                raise ValueError(
                    f"has more than the limit of {most:,} rows for {len(self.places)} columns"
                )
            for place, vocabulary, parts in zip(self.places, vocabularies, codes, strict=True):
                local, texts = pd.factorize(np.fromiter(map(itemgetter(place), chunk), object))
                known = [vocabulary.setdefault(text, len(vocabulary)) for text in texts.tolist()]
                parts.append(np.array(known, np.int32)[local])
        if not sum(map(len, numbers)):
            raise ValueError("has a header but no rows")
        row_numbers = np.concatenate(numbers)
        if self.short == [row_numbers[-1]] and not self.ragged:
            raise ValueError(
                f"row {self.short[0]}: the last row has too few cells; is the file cut short?"
            )
        columns = {}
        for place in self.places:
            texts = [_trimmed(text) for text in vocabularies.pop(0)]
            columns[self.keys[place]] = Column(
                _trimmed(self.header[place]), texts, np.concatenate(codes.pop(0))
            )
        return columns, row_numbers

    def _tidy(self, chunk: list[Sequence[str]]) -> Codes:
        """Drop blank rows, comments and repeats of the header; return the others' numbers."""
        numbers = np.arange(self.number + 1, self.number + 1 + len(chunk), dtype=np.int32)
        self.number += len(chunk)
        if set(map(len, chunk)) == {len(self.header)} and not self.untitled:
            leading = set(map(itemgetter(self.places[0]), chunk))
            odd = ("", self.keys[self.places[0]])
            words = [key_of(text) for text in leading if not text[:1].isdigit()]
            if not any(word in odd or word[0] == "#" for word in words):
                return numbers  # the usual case, and much faster to tell

        kept = []
        for index, row in enumerate(chunk):
            filled = [i for i, cell in enumerate(row) if _trimmed(cell)]
            if not filled or (filled == [0] and row[0].startswith("#")) or self._repeats(row):
                continue
            if filled[-1] >= len(self.header) or not set(filled).isdisjoint(self.untitled):
                raise ValueError(
                    f"row {numbers[index]}: has a cell with no column title above it; "
                    "does a number or a name hold an unquoted separator?"
                )
            if len(row) < self.width:
                self.short = [*self.short[:1], int(numbers[index])]
                chunk[index] = [*row, *[""] * (self.width - len(row))]
            kept.append(index)
        chunk[:] = [chunk[index] for index in kept]
        return numbers[kept]

    def _repeats(self, row: Sequence[str]) -> bool:
        return all(i < len(row) and key_of(row[i]) == self.keys[i] for i in self.places)


def _trimmed(text: str) -> str:
    return (
        text.strip()
        if text.isascii() and text.isprintable()
        else text.translate(_INVISIBLE).strip()
    )
