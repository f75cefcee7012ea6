"""Which of our source files a task rests on: those of all that it names, and all that they import.

Imports are read from the text, wherever they stand. A package that loads its modules by name counts
as a whole, for whoever uses the package itself.
"""

import hashlib
import io
import pickle
import re
from functools import cache
from importlib import util
from pathlib import Path
from typing import Any

PACKAGES = ("bothworlds", "bothworlds_kit", "proofs_checks", "reproductions", "bothworlds_app")

_IMPORT = re.compile(r"^ *(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.M)
_BY_NAME = re.compile(r"import_module|attach_stub")


@cache  # a process goes on running the code that it loaded, whatever is edited later
def _sources() -> dict[str, str]:
    texts = {}
    for package in PACKAGES:
        spec = util.find_spec(package)
        for folder in map(Path, (spec and spec.submodule_search_locations) or []):
            for path in folder.rglob("*.py"):
                parts = package, *path.relative_to(folder).with_suffix("").parts
                text = path.read_text(encoding="utf-8", errors="surrogateescape")
                texts[".".join(parts).removesuffix(".__init__")] = text
    return texts


@cache
def _imported(module: str) -> frozenset[str]:
    sources, used = _sources(), set[str]()
    for package, names, whole in _IMPORT.findall(sources[module]):
        inner = [f"{package}.{name}" for name in re.findall(r"\w+", names)]
        used |= {name if name in sources else package for name in inner} if package else {whole}
    used &= sources.keys()
    by_name = tuple(f"{name}." for name in used if _BY_NAME.search(sources[name]))
    inside = (name for name in sources if name.startswith(by_name))
    return frozenset([*used, *inside, module.rpartition(".")[0] or module])


@cache
def reached_from(modules: frozenset[str]) -> frozenset[str]:
    found: set[str] = set()
    waiting = [*modules & _sources().keys()]
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            waiting += _imported(module)
    return frozenset(found)


@cache
def source_hash(modules: frozenset[str] | None = None) -> str:
    """Of these modules and all that they reach, or else of all."""
    names = sorted(_sources() if modules is None else reached_from(modules))
    texts = ascii([(name, _sources()[name]) for name in names])
    return hashlib.sha256(texts.encode()).hexdigest()[:16]


def modules_in(value: object) -> frozenset[str]:
    """Those of all the functions, classes and objects that it holds."""
    found: set[str] = set()

    class Finder(pickle.Pickler):
        def reducer_override(self, part: Any) -> Any:
            found.add(str(getattr(part, "__module__", "")))
            return NotImplemented

    Finder(io.BytesIO(), 5, buffer_callback=lambda buffer: None).dump(value)
    return frozenset(found & _sources().keys())
