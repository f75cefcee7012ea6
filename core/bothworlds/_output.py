"""Write files so that a reader sees the old content or the new, never half of one."""

import json
import os
import uuid
from pathlib import Path


def write_atomically(path: Path, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    if path.exists() and not path.is_file() and not path.is_dir():
        path.write_bytes(data)  # a pipe or a terminal cannot be replaced
        return
    path = path.resolve()  # write through a link, and keep the link
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ValueError(f"{path}: cannot be written: {error.strerror}") from None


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


def write_json(path: Path, document: object) -> None:
    write_atomically(
        path, json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
    )
