"""The `bothworlds` command. Packages add their subcommands through entry points."""

import sys
from importlib.metadata import entry_points

import typer


def main() -> None:
    app = typer.Typer(
        help="Verify and reproduce the paper 'Best of Many in Both Worlds'.",
        no_args_is_help=True,
        add_completion=False,
    )
    for entry in sorted(entry_points(group="bothworlds.commands"), key=lambda entry: entry.name):
        app.add_typer(entry.load())
    launch(app)


def launch(app: typer.Typer) -> None:
    """Run a command. Bad input ends with its cause and status 2, not with a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # not every terminal has Greek letters
    try:
        app()
    except (ValueError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
