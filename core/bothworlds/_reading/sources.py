"""From a file to rows of text: archives, encodings, separators and workbooks."""

import codecs
import csv
import datetime
import gzip
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

Rows = Iterator[Sequence[str]]
IsHeader = Callable[[Sequence[str]], bool]

HEADER_ROWS = 50  # how far down the header may be
WORKBOOK_BYTES = 100 * 10**6  # unpacked; a workbook is read some thirty times slower than text
_LINE_BYTES = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


class _Metered(io.RawIOBase):
    """Stops at the size limit, which an archive does not reveal in advance."""

    def __init__(self, stream: IO[bytes], limit: int) -> None:
        self.stream, self.limit, self.count, self.line = stream, limit, 0, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.stream.read(len(buffer))
        self.count += len(data)
        self.line = 0 if b"\n" in data or b"\r" in data else self.line + len(data)
        check_size(self.count, self.limit)
        if self.line > _LINE_BYTES:
            raise ValueError(f"has a line longer than the limit of {_LINE_BYTES:,} bytes")
        buffer[: len(data)] = data
        return len(data)


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise ValueError(f"is larger than the limit of {limit // 10**6:,} MB")


@contextmanager
def open_rows(
    path: Path, is_header: IsHeader, limit: int, encoding: str | None, member: str | None
) -> Iterator[tuple[Rows, str]]:
    """The rows, and the separator that shows a header ("" where cells are not text)."""
    with ExitStack() as stack:
        stream: IO[bytes] = stack.enter_context(path.open("rb"))
        magic, size = stream.read(4), path.stat().st_size
        stream.seek(0)
        if magic == b"\xd0\xcf\x11\xe0":
            raise ValueError("is an old or encrypted Excel file; save it as .xlsx or CSV")
        if magic == b"PAR1":
            yield _parquet_rows(stream), ""
            return
        if magic.startswith(b"PK") and zipfile.is_zipfile(stream):
            archive = stack.enter_context(zipfile.ZipFile(stream))
            if "xl/workbook.xml" in archive.namelist():
                yield _workbook_rows(archive, stream, is_header), ""
                return
            entry = _member(archive, member)
            stream, size = stack.enter_context(archive.open(entry)), entry.file_size
        else:
            stream.seek(0)
            if magic.startswith(b"\x1f\x8b"):
                stream = cast(IO[bytes], stack.enter_context(gzip.open(stream)))
        check_size(size, limit)
        yield _text_rows(io.BufferedReader(_Metered(stream, limit), 2**16), is_header, encoding)


def _member(archive: zipfile.ZipFile, wanted: str | None) -> zipfile.ZipInfo:
    names = {entry: PurePosixPath(entry.filename).name for entry in archive.infolist()}
    files = [e for e, name in names.items() if not e.is_dir() and not name.startswith(".")]
    found = [entry for entry in files if names[entry] == wanted] or files
    if len(found) != 1:
        raise ValueError(f"is an archive of {len(files)} files; it should hold {wanted or 'one'}")
    return found[0]


def _text_rows(
    stream: "io.BufferedReader[Any]", is_header: IsHeader, encoding: str | None
) -> tuple[Rows, str]:
    start = stream.peek(64)[:64]
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if not marked and start.count(0) > len(start) // 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    text = io.TextIOWrapper(stream, marked or encoding or "utf-8", newline="")
    top = list(islice(text, HEADER_ROWS))
    for separator in ",;\t|":
        if any(
            is_header(row)
            for line in top
            for row in csv.reader([line], delimiter=separator, skipinitialspace=True)
        ):
            break
    else:
        separator = max(",;\t|", key="".join(top).count)
    return csv.reader(chain(top, text), delimiter=separator, skipinitialspace=True), separator


def _workbook_rows(archive: zipfile.ZipFile, stream: IO[bytes], is_header: IsHeader) -> Rows:
    import openpyxl

    check_size(sum(entry.file_size for entry in archive.infolist()), WORKBOOK_BYTES)
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            blank = re.search(
                rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*</f>(<v ?/>|<v></v>)?</c>',
                archive.read(name),
            )
            if blank:
                raise ValueError(
                    f"cell {blank[1].decode()} has a formula but no value; "
                    "open the file in a spreadsheet program and save it"
                )

    def rows(sheet: Any) -> Rows:
        sheet.reset_dimensions()  # the stored ones may be too small
        return ([_cell_text(value) for value in row] for row in sheet.iter_rows(values_only=True))

    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets
        found = [s for s in sheets if any(map(is_header, islice(rows(s), HEADER_ROWS)))] or sheets[
            :1
        ]
    except (KeyError, SyntaxError, TypeError) as error:
        raise ValueError(f"is a damaged workbook: {error}") from None
    if len(found) > 1:
        raise ValueError(f"has the table on several sheets: {', '.join(s.title for s in found)}")
    return rows(found[0])


def _parquet_rows(stream: IO[bytes]) -> Rows:
    try:
        from pyarrow import parquet
    except ImportError:
        raise ValueError(
            'is Parquet, which needs the retail extra: pip install ".[retail]"'
        ) from None
    table = parquet.ParquetFile(stream)
    yield table.schema_arrow.names
    for batch in table.iter_batches():
        yield from zip(
            *(map(_cell_text, column.to_pylist()) for column in batch.columns), strict=True
        )


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        # A fourth decimal keeps 1.234 from looking like a thousand and more.
        return f"{value!r}0" if re.fullmatch(r"-?\d+\.\d{3}", repr(value)) else repr(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    return "" if value is None else str(value)
