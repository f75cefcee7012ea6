"""What a result depends on besides its arguments: our source, Python and the libraries."""

import hashlib
import sys
from collections.abc import Sequence
from functools import cache
from importlib import metadata, util
from pathlib import Path

PACKAGES = ("bothworlds", "bothworlds_kit", "proofs_checks", "reproductions", "bothworlds_app")
LIBRARIES = ("numpy", "scipy", "numba", "ortools", "pandas", "matplotlib")
_DISTRIBUTIONS = {"sklearn": "scikit-learn"}


class MissingExtra(ValueError):
    pass


def require_extra(extra: str, purpose: str, *libraries: str) -> tuple[str, ...]:
    if not all(map(util.find_spec, libraries)):
        raise MissingExtra(
            f"{purpose} needs the '{extra}' extra. In a clone of the project, run: "
            f'pip install ".[{extra}]"'
        )
    return libraries


def library_versions(names: Sequence[str] = LIBRARIES) -> dict[str, str]:
    return {name: _version(name) for name in names}


@cache  # a process goes on running the version that it loaded, whatever is installed later
def _version(name: str) -> str:
    try:
        return metadata.version(_DISTRIBUTIONS.get(name, name))
    except metadata.PackageNotFoundError:
        return "none"


@cache
def _source_hash() -> str:
    digest = hashlib.sha256()
    for package in PACKAGES:
        spec = util.find_spec(package)
        for folder in (spec and spec.submodule_search_locations) or []:
            for path in sorted(Path(folder).rglob("*.py"), key=lambda path: path.parts):
                digest.update(path.name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def environment(optional: Sequence[str] = ()) -> dict[str, str]:
    """All that a cache key names, and so all that a worker must share with us."""
    return {
        "source code": _source_hash(),
        "Python": f"{sys.version_info.major}.{sys.version_info.minor}",
        **library_versions((*LIBRARIES, *optional)),
    }
