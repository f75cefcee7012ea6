"""The subcommand reproduce. Heavy imports wait until a command runs."""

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

    for target in targets or ():
        if target not in TARGETS:
            raise ValueError(
                f"nothing to reproduce is called {target!r}. Choose from {', '.join(TARGETS)}"
            )
    settings = settings_of(profile, seed, jobs, scheduler, no_cache)
    for target in targets or TARGETS:
        publish(partial(import_module(f"reproductions.{target}").produce, settings), settings, out)
