"""Write files so that a reader sees the old content or the new, never half of one."""

import json
import os
import re
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def encodable(text: str) -> str:
    """A file's name that is not UTF-8 reaches us with signs that cannot be written or drawn."""
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


def write_atomically(path: Path, content: str | bytes) -> None:
    data = encodable(content).encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            with suppress(BrokenPipeError):
                path.write_bytes(data)  # a pipe or a terminal cannot be replaced
        else:
            _replace(Path(os.path.realpath(path)), data)  # write through a link, and keep it
    except OSError as error:
        raise ValueError(f"{path}: cannot be written: {error.strerror}") from None


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            # Before the content, so that a private file is never open to others.
            with suppress(OSError):
                shutil.copymode(path, draft)
                if sys.platform != "win32":
                    os.chown(draft, -1, path.stat().st_gid)
                    os.chown(draft, path.stat().st_uid, -1)
            file.write(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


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


def read_whole(path: Path, most_bytes: int) -> bytes:
    """A small file's content. An error gives the cause, and leaves the name to the caller."""
    try:
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise ValueError(f"cannot be read: {error.strerror}") from None
    if len(content) > most_bytes:
        raise ValueError(f"is larger than the limit of {most_bytes:,} bytes")
    return content
