"""Run independent tasks here, on several cores or on a Dask cluster, and remember the results.

A task is a function and its arguments, which include its seed. So its result does not depend on
who computes it or when, and an interrupted run resumes where it stopped.
"""

import hashlib
import pickle
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import metadata, util
from pathlib import Path
from typing import Any, TypeVar

import joblib
import numpy as np
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from threadpoolctl import threadpool_limits

from bothworlds._folders import cache_folder
from bothworlds._output import write_atomically

Result = TypeVar("Result")
Task = tuple[Any, ...]

LIBRARIES = ("numpy", "scipy", "numba", "ortools", "hypothesis", "pandas", "matplotlib")
_DISTRIBUTIONS = {"sklearn": "scikit-learn"}
_LOG_SECONDS = 20  # between lines of progress where there is no terminal


@dataclass(frozen=True)
class Settings:
    profile: str = "quick"
    seed: int = 0
    jobs: int | None = None  # every core
    scheduler: str | None = None
    cache: bool = True

    def pick(self, quick: Result, full: Result) -> Result:
        return full if self.profile == "full" else quick

    def map(
        self,
        label: str,
        function: Callable[..., Result],
        tasks: Iterable[Task],
        libraries: Sequence[str] = (),
    ) -> list[Result]:
        """function(*task) for each task, in order. Failures are never cached.

        `libraries` names the optional ones whose versions the results depend on.
        """
        listed, versions = list(tasks), library_versions(libraries)
        entries = [_Entry(function, (versions, task)) for task in listed] if self.cache else []
        results = {i: found[0] for i, entry in enumerate(entries) if (found := entry.load())}
        pending = {i: task for i, task in enumerate(listed) if i not in results}
        if pending:
            finished = _on_cluster if self.scheduler else _on_this_machine
            progress = _with_progress(
                label, finished(self, function, pending), len(results), len(listed)
            )
            for index, result in progress:
                results[index] = result
                if entries:
                    entries[index].store(result)
        return [results[index] for index in range(len(listed))]


def generator(seed: int, *key: object) -> np.random.Generator:
    """Random numbers that depend on the seed and on what they are for, and on nothing else."""
    digest = hashlib.sha256(repr(key).encode()).digest()
    return np.random.default_rng(np.random.SeedSequence([seed, int.from_bytes(digest[:16])]))


def library_versions(names: Sequence[str] = LIBRARIES) -> dict[str, str]:
    return {name: metadata.version(_DISTRIBUTIONS.get(name, name)) for name in names}


@cache
def source_hash() -> str:
    """Changes with any source file of the project."""
    digest = hashlib.sha256()
    for package in ("bothworlds", "proofs_checks", "reproductions"):
        spec = util.find_spec(package)
        for folder in (spec and spec.submodule_search_locations) or []:
            for path in sorted(Path(folder).rglob("*.py")):
                digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


@cache
def _generation() -> str:
    return str(joblib.hash((source_hash(), library_versions(), sys.version)))[:16]


class _Entry:
    """A cached result, sealed with a checksum that also covers which task it answers."""

    def __init__(self, function: Callable[..., object], task: Task) -> None:
        self.key = str(joblib.hash((_generation(), function, task)))
        self.path = cache_folder() / "results" / _generation() / self.key

    def _seal(self, payload: bytes) -> bytes:
        return hashlib.sha256(self.key.encode() + payload).digest()

    def load(self) -> list[Any]:
        with suppress(OSError):
            content = self.path.read_bytes()
            if content[:32] == self._seal(content[32:]):
                return [pickle.loads(content[32:])]
        return []

    def store(self, result: object) -> None:
        payload = pickle.dumps(result)
        with suppress(ValueError):  # a cache that cannot be written only costs time
            write_atomically(self.path, self._seal(payload) + payload)


def _numbered(function: Callable[..., Result], index: int, task: Task) -> tuple[int, Result]:
    # Threads in the linear algebra would add up in another order on another number of cores.
    with threadpool_limits(1, "blas"):
        return index, function(*task)


def _on_this_machine(
    settings: Settings, function: Callable[..., Result], tasks: dict[int, Task]
) -> Iterator[tuple[int, Result]]:
    jobs = 1 if len(tasks) == 1 else settings.jobs or -1
    parallel = joblib.Parallel(jobs, return_as="generator_unordered", max_nbytes=None, batch_size=1)
    yield from parallel(joblib.delayed(_numbered)(function, *item) for item in tasks.items())


def _on_cluster(
    settings: Settings, function: Callable[..., Result], tasks: dict[int, Task]
) -> Iterator[tuple[int, Result]]:
    require_extra("cluster", "--scheduler", "distributed")
    import distributed

    try:
        client = distributed.Client(settings.scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"--scheduler {settings.scheduler}: no Dask scheduler: {error}") from None
    with client:
        if set(client.run(source_hash).values()) - {source_hash()}:
            raise ValueError(f"--scheduler {settings.scheduler}: a worker runs other source code")
        futures = [client.submit(_numbered, function, *item, pure=False) for item in tasks.items()]
        for future in distributed.as_completed(futures, loop=client.loop):
            yield future.result()


class MissingExtra(ValueError):
    pass


def require_extra(extra: str, purpose: str, *libraries: str) -> tuple[str, ...]:
    if not all(map(util.find_spec, libraries)):
        raise MissingExtra(
            f"{purpose} needs the '{extra}' extra. In a clone of the project, run: "
            f'pip install ".[{extra}]"'
        )
    return libraries


def _with_progress(label: str, items: Iterator[Result], done: int, total: int) -> Iterator[Result]:
    console, logged = Console(stderr=True), time.monotonic()
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        job = bar.add_task(label, total=total, completed=done)
        for count, item in enumerate(items, done + 1):
            yield item
            bar.advance(job)
            if not console.is_terminal and time.monotonic() > logged + _LOG_SECONDS:
                print(f"{label}: {count} of {total}", file=sys.stderr, flush=True)
                logged = time.monotonic()
