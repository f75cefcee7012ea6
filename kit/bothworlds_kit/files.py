"""A command's output files: refused early, and written whole."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bothworlds.files import encodable as encodable
from bothworlds.files import read_whole as read_whole
from bothworlds.files import write_atomically as write_atomically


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
        raise ValueError(f"{path}: cannot be written: it is {'not ' * folder}a folder")
    nearest = next(place for place in (path.absolute(), *path.absolute().parents) if place.exists())
    if nearest != path.absolute() and not nearest.is_dir():
        raise ValueError(f"{path}: cannot be written: {nearest} is not a folder")
    if not os.access(nearest, os.W_OK):
        raise ValueError(f"{path}: cannot be written: no permission for {nearest}")


def picture_format(path: Path | None) -> str:
    if path and path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise ValueError(f"{path}: a plot's name must end in .png, .pdf or .svg")
    return path.suffix[1:].lower() if path else ""


def write_json(path: Path, document: object) -> None:
    write_atomically(
        path, json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
    )
