"""Load a researcher's policy from its file, afresh for each command, on whichever worker."""

import hashlib
import sys
import sysconfig
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib import invalidate_caches, machinery, util
from pathlib import Path
from types import ModuleType
from typing import Any

import bothworlds as bw
from bothworlds._live import describe
from proofs_checks.environment import PACKAGES
from proofs_checks.workers import seeded_globals

_ALIAS = "_bothworlds_policy"


@dataclass(frozen=True)
class FilePolicy:
    """Names a class in a file, so that each worker can load it for itself."""

    path: Path
    name: str
    working_folder: Path
    command: str  # a worker that loaded the file for another command loads it again
    sources: tuple[tuple[str, str], ...] = ()  # checksums of the file and of its own imports

    def __call__(self, prediction: Any, horizon: int) -> bw.Custom:
        return bw.Custom(_load(self), prediction)


@dataclass
class _Loaded:
    """The one policy that this process holds, and what its imports changed."""

    command: str = ""
    make: Any = None
    modules_before: set[str] | None = None
    folders: list[str] = field(default_factory=list)


_loaded = _Loaded()


def from_file(argument: str) -> FilePolicy:
    path, _, name = argument.rpartition(":")
    if not path.endswith(".py") or not name.isidentifier():
        raise ValueError(f"--policy must look like my_policy.py:MyPolicy, not {argument!r}")
    if not Path(path).is_file():
        raise ValueError(f"{path}: no such file")
    policy = FilePolicy(Path(path).resolve(), name, Path.cwd(), uuid.uuid4().hex)
    _load(policy)
    sources = [(module, _checksum(file)) for module, file in _files(policy).items()]
    return replace(policy, sources=tuple(sources))


def _load(policy: FilePolicy) -> Any:
    if _loaded.command == policy.command:
        return _loaded.make
    with seeded_globals(0, "import"):
        if _loaded.command != policy.command:  # another thread may have got here first
            _forget()
            _loaded.make, files = _import(policy), _files(policy)
            for module, checksum in policy.sources:
                if module in files and _checksum(files[module]) != checksum:
                    raise ValueError(f"{files[module]}: a worker has another version of this file")
            _loaded.command = policy.command
        return _loaded.make


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _files(policy: FilePolicy) -> dict[str, Path]:
    imported = {name: file for name in _new_modules() if (file := _own_file(name))}
    return {"": policy.path, **imported}


def _new_modules() -> list[str]:
    before = _loaded.modules_before
    return [] if before is None else [name for name in list(sys.modules) if name not in before]


def _own_file(name: str) -> Path | None:
    """A module's file, unless it is ours, Python's or an installed library's."""
    file = vars(sys.modules[name]).get("__file__") if sys.modules.get(name) else None
    if not file or not file.endswith(".py") or name.partition(".")[0] in PACKAGES:
        return None
    installed = {"site-packages", "dist-packages"} & set(Path(file).parts)
    return None if installed or file.startswith(sysconfig.get_path("stdlib")) else Path(file)


def _forget() -> None:
    own = {name.partition(".")[0] for name in _new_modules() if _own_file(name)} | {_ALIAS}
    for name in _new_modules():
        if name.partition(".")[0] in own:
            del sys.modules[name]
    sys.path[:] = [folder for folder in sys.path if folder not in _loaded.folders]
    _loaded.command, _loaded.modules_before = "", set(sys.modules)
    invalidate_caches()


def _import(policy: FilePolicy) -> Any:
    """Run the file as a module of its package, with its neighbours within reach."""
    path, top = policy.path, _top_package(policy)
    folders = map(str, dict.fromkeys((path.parent, top.parent, policy.working_folder)))
    _loaded.folders = [folder for folder in folders if folder not in sys.path]
    sys.path += _loaded.folders
    package = path.parent.relative_to(top.parent).parts
    if not _is_importable(top):  # such as a folder called `code` or `my-policies`
        sys.modules[_ALIAS] = ModuleType(_ALIAS)
        sys.modules[_ALIAS].__path__ = [str(top.parent)]
        package = (_ALIAS, *package)

    # Not under its own name, since the package's __init__.py may import that in turn.
    spec = util.spec_from_file_location(".".join((*package, _ALIAS)), path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = util.module_from_spec(spec)
    try:
        with _from_source():
            spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        raise ValueError(f"{path}: importing it {describe(error)}") from None
    if not callable(getattr(module, policy.name, None)):
        raise ValueError(f"{path}: defines no class called {policy.name}")
    return getattr(module, policy.name)


def _top_package(policy: FilePolicy) -> Path:
    top = policy.path.parent
    while top != top.parent and (top.parent / "__init__.py").is_file():
        top = top.parent
    if not (top / "__init__.py").is_file() and policy.working_folder in top.parents:
        return policy.working_folder / top.relative_to(policy.working_folder).parts[0]
    return top


def _is_importable(folder: Path) -> bool:
    if not folder.name.isidentifier() or folder.name in sys.modules:
        return False
    spec = machinery.PathFinder.find_spec(folder.name)
    return spec is not None and str(folder) in (spec.submodule_search_locations or ())


@contextmanager
def _from_source() -> Iterator[None]:
    """Python's bytecode files would hide an edit made within a second of the last."""
    writing, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = writing
