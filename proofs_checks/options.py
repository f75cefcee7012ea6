"""Command-line options that several commands share. Importing this must stay cheap."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from proofs_checks.workers import Settings


class Profile(StrEnum):
    QUICK = "quick"
    FULL = "full"


ProfileOption = Annotated[Profile, typer.Option(help="'full' uses more seeds and longer horizons.")]
Seed = Annotated[int, typer.Option(min=0, help="Fixes every random number.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Worker processes. Default: one a core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")]
Encoding = Annotated[
    str | None, typer.Option(help="Of text files that are not Unicode, such as cp1250.")
]
Decimal = Annotated[str | None, typer.Option(help="'.' or ',', where a file leaves it open.")]
DateFormat = Annotated[
    str | None, typer.Option(help="Such as %d/%m/%Y, where a file leaves it open.")
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor store results.")]


def settings_of(
    profile: Profile, seed: int, jobs: int | None, scheduler: str | None, no_cache: bool
) -> "Settings":
    from proofs_checks.workers import Settings

    return Settings(profile.value, seed, jobs, scheduler, not no_cache)
