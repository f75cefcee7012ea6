"""Write files so that a reader sees the old content or the new, never half of one."""

import os
import re
import shutil
import sys
import uuid
from contextlib import suppress
from pathlib import Path


def encodable(text: str) -> str:
    """A file's name that is not UTF-8 reaches us with signs that cannot be written or drawn."""
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


def write_atomically(path: Path, content: str | bytes, *, durable: bool = False) -> None:
    """What is `durable` is on the disk before it replaces the old, and so survives a power cut."""
    data = encodable(content).encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            with suppress(BrokenPipeError):
                path.write_bytes(data)  # a pipe or a terminal cannot be replaced
        else:
            _replace(Path(os.path.realpath(path)), data, durable)  # through a link, which stays
    except OSError as error:
        raise ValueError(f"{path}: cannot be written: {error.strerror}") from None


def _replace(path: Path, data: bytes, durable: bool) -> None:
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
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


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
