"""A command's output files: refused early, and written whole."""

import json
import mmap
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bothworlds.files import write_atomically

CREATOR = "drawn by bothworlds"
_MARKS = {
    "a picture": CREATOR.encode(),
    "a witness": re.escape(b"from proofs_checks import StatementError, rerun"),
    "a report": rb"<title>bothworlds: ",
    "a JSON result": rb'\A{\s+"format": \d+,\s+"(profile|horizon|best|mutants)":',
    "a baseline": rb'"guards"',
    "a certificate": rb'"statement"',
    "a saved policy": rb'"holds": "SavedPolicy"',
    "a file of decisions": rb"\Aperiod,(first_row,)?prd,",
}


@contextmanager
def printed_afterwards(text: str) -> Iterator[None]:
    """Write files first and then print, so that trouble with either does not lose the other."""
    try:
        yield
    finally:
        if text:
            print(text)


def check_writable(path: Path | None, *, folder: bool = False) -> None:
    """Refuse an impossible output now, and not after the work is done."""
    if path is None:
        return
    if path.exists() and path.is_dir() != folder:
        raise ValueError(f"{path}: cannot be written: it is {'not ' if folder else ''}a folder")
    if not folder and path.resolve().suffix == ".py":
        raise ValueError(f"{path}: is the name of a Python file, so results are not written there")
    nearest = next(place for place in (path.absolute(), *path.absolute().parents) if place.exists())
    if nearest != path.absolute() and not nearest.is_dir():
        raise ValueError(f"{path}: cannot be written: {nearest} is not a folder")
    if not os.access(nearest, os.W_OK):
        raise ValueError(f"{path}: cannot be written: no permission for {nearest}")


def check_output(path: Path | None, kind: str) -> None:
    check_writable(path)
    check_replaceable(path, kind)


def check_replaceable(path: Path | None, kind: str) -> None:
    """Refuse to replace a file that lacks the mark of its kind."""
    if path and path.is_file() and path.stat().st_size:
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            if not re.search(_MARKS[kind], data):
                raise ValueError(f"{path}: is not {kind} of ours, so it stays. Choose another name")


def picture_format(path: Path | None) -> str:
    if path and path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise ValueError(f"{path}: a plot's name must end in .png, .pdf or .svg")
    return path.suffix[1:].lower() if path else ""


def write_json(path: Path, document: object) -> None:
    write_atomically(
        path, json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
    )
