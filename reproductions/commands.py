"""The subcommand reproduce. Heavy imports wait until a command runs."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from proofs_checks.options import (
    Jobs,
    NoCache,
    Out,
    Profile,
    ProfileOption,
    Scheduler,
    Seed,
    settings_of,
)

app = typer.Typer()

PARTS = ("core", "log", "shop", "shortcuts")
TARGETS = ("evidence", "table2")


@app.command()
def reproduce(
    targets: Annotated[
        list[str] | None, typer.Argument(help=f"Of {', '.join(TARGETS)}. Default: all.")
    ] = None,
    out: Out = Path("paper_figures"),
    profile: ProfileOption = Profile.QUICK,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    no_cache: NoCache = False,
) -> None:
    """Regenerate the paper's tables and figures, and the figures of our evidence."""
    from reproductions.products import publish

    settings = settings_of(profile, seed, jobs, scheduler, no_cache)
    for target in _chosen(targets, TARGETS, "reproduce"):
        publish(partial(import_module(f"reproductions.{target}").produce, settings), settings, out)


@app.command()
def bench(
    parts: Annotated[
        list[str] | None, typer.Argument(help=f"Of {', '.join(PARTS)}. Default: all.")
    ] = None,
) -> None:
    """Measure speed and memory. 'shop' takes about ten minutes, and 'log' needs 4 GB of disk."""
    from reproductions.bench import measure
    from reproductions.formats import Table

    for part in _chosen(parts, PARTS, "benchmark"):
        print(f"Measuring {part} ...", flush=True)
        print(Table(part, ("what", "measured"), measure(part)).text(), flush=True)


def _chosen(names: list[str] | None, known: tuple[str, ...], verb: str) -> Sequence[str]:
    for name in names or ():
        if name not in known:
            raise ValueError(
                f"nothing to {verb} is called {name!r}. Choose from {', '.join(known)}"
            )
    return names or known
