"""Policies and live runs as JSON, with a format number and a checksum. Loading runs no code."""

import base64
import hashlib
import json
import zlib
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from numbers import Integral, Number
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, get_args

import numpy as np

from bothworlds import policies
from bothworlds.engine.state import Progress
from bothworlds.files import read_whole, write_atomically
from bothworlds.instance import Instance
from bothworlds.mixing.guard import Guarded
from bothworlds.mixing.shield import Blend, Shielded
from bothworlds.paced.history import History
from bothworlds.paced.plan import Plan
from bothworlds.paced.policy import Paced, Settled, _Planner
from bothworlds.request_tables import Requests, Shelves
from bothworlds.serving.journal import Change, Past
from bothworlds.step_rules import StepRule
from bothworlds.units import Units

FORMAT = 2  # a Live of format 1 always has units, and keeps the rules that it began with
Place = str | PathLike[str]
Made = TypeVar("Made")

_MOST_BYTES = 10**9
_SHOWN = 1000  # a vector of up to so many numbers is written out, and others are packed
_TYPES: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        *(policies.Greedy, policies.MirrorDescent, policies.AdversarialArrival),
        *(policies.StochasticArrival, policies.MainAlgorithm, Paced, Shielded, Blend, Guarded),
        *(*get_args(StepRule), Settled, Plan, Instance, Requests, Shelves),
        *(Units, Past, Change, Progress),
    )
}


def text_of(kind: str, content: dict[str, Any]) -> str:
    document = {"format": FORMAT, "holds": kind, **_encoded(content)}
    return json.dumps(document | {"sha256": _checksum(document)}, allow_nan=False) + "\n"


def from_text(text: str | bytes, kind: str, make: Callable[[dict[str, Any]], Made]) -> Made:
    try:
        document = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
    except (TypeError, ValueError, RecursionError) as error:
        raise ValueError(f"is not JSON, or is cut short: {error}") from None
    if not isinstance(document, dict) or "holds" not in document:
        raise ValueError(f"does not hold a saved {kind}")
    if (found := document["holds"]) != kind:
        raise ValueError(f"holds a {found!s:.20}, not a {kind}")
    if (found := document.get("format")) not in (1, FORMAT):
        raise ValueError(f"has format {found!r:.20}, and this release reads up to {FORMAT}")
    if document.pop("sha256", None) != _checksum(document):
        raise ValueError("is damaged or was edited: its checksum does not match")
    try:
        return make(_decoded(document))
    except (LookupError, TypeError, AttributeError, zlib.error) as error:
        raise ValueError(f"has parts that do not fit together: {error!r}") from None


def save(path: Place, text: str) -> None:
    if len(text) > _MOST_BYTES:
        raise ValueError(f"{path}: would be larger than the limit of {_MOST_BYTES:,} bytes")
    write_atomically(_as_path(path), text, private=True)


def load(path: Place, kind: str, make: Callable[[dict[str, Any]], Made]) -> Made:
    file = _as_path(path)
    try:
        return from_text(read_whole(file, _MOST_BYTES), kind, make)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _as_path(path: Place) -> Path:
    if not isinstance(path, str | PathLike):
        raise ValueError(f"path must name a file, not {path!r:.60}")
    return Path(path)


def _checksum(document: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()


def _encoded(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Number):
        return int(value) if isinstance(value, Integral) else float(value)  # type: ignore[arg-type]
    if isinstance(value, np.ndarray):
        return {"type": "array", "dtype": value.dtype.str, **_entries(value)}
    if isinstance(value, _Planner):
        return {"type": "History", "paths": _encoded(value.history.paths)}
    kind = Instance if isinstance(value, Instance) else type(value)
    if kind in _TYPES.values():
        names = [field.name for field in fields(kind)] if is_dataclass(kind) else value._fields
        return {"type": kind.__name__, **{name: _encoded(getattr(value, name)) for name in names}}
    if isinstance(value, dict):
        return {name: _encoded(part) for name, part in value.items()}
    if isinstance(value, list | tuple):
        return [*map(_encoded, value)]
    raise ValueError(f"JSON cannot hold code of your own, such as {value!r:.60}; use pickle")


def _entries(array: np.ndarray) -> dict[str, Any]:
    if array.ndim == 1 and len(array) <= _SHOWN and np.isfinite(array).all():
        return {"values": array.tolist()}
    packed = base64.b64encode(zlib.compress(array.tobytes(), 1)).decode()
    return {"shape": [*array.shape], "zlib": packed}


def _decoded(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_decoded, value))
    if not isinstance(value, dict):
        return value
    parts = {name: _decoded(part) for name, part in value.items() if name != "type"}
    match value.get("type"):
        case None:
            return parts
        case "array" if "values" in parts:
            return np.array(parts["values"], parts["dtype"])
        case "array":
            data = zlib.decompress(base64.b64decode(parts["zlib"]))
            return np.frombuffer(data, parts["dtype"]).reshape(parts["shape"]).copy()
        case "History":
            return _Planner(History(parts["paths"]))
    kind = _TYPES[value["type"]]
    made = kind(**parts)
    if kind is Blend:  # which scales its weights anew, by a rounding
        vars(made).update(weights=parts["weights"])
    return made
