"""The `bothworlds` command. Packages add their subcommands through entry points."""

import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from importlib.metadata import entry_points
from typing import NoReturn

import typer

from bothworlds._console import Console


def main() -> None:
    launch(_commands)


def _commands() -> typer.Typer:
    app = typer.Typer(
        help="Verify and reproduce the paper 'Best of Many in Both Worlds'.",
        no_args_is_help=True,
        add_completion=False,
    )
    for entry in sorted(entry_points(group="bothworlds.commands"), key=lambda entry: entry.name):
        app.add_typer(entry.load())
    return app


def run_script(module: str) -> None:
    """Run a script under its module's real name, which workers and the cache can then find."""

    def command() -> typer.Typer:
        app = typer.Typer(add_completion=False)
        app.command()(import_module(module).main)
        return app

    launch(command)


class Differs(SystemExit):
    """The only way to status 1: a verdict, guard or certificate differs from its record."""

    def __init__(self) -> None:
        super().__init__(1)


def launch(build: Callable[[], typer.Typer]) -> None:
    """Run a command. Whatever goes wrong ends with its cause and status 2, not a traceback."""
    sys.stdout, sys.stderr = (stream and Console(stream) for stream in (sys.stdout, sys.stderr))
    try:
        build()()
    except Differs:
        raise
    except SystemExit as end:
        if end.code == 1 or isinstance(end.code, str):  # how libraries give up
            _fail(f"stopped by {_described(_first_cause(end))}")
        raise
    except KeyboardInterrupt:
        sys.exit(130)
    except (ValueError, OSError) as error:
        _fail(str(error))
    except Exception as error:
        _fail(f"unexpected {_described(error)}")


def _first_cause(error: BaseException) -> BaseException:
    return _first_cause(error.__context__) if error.__context__ else error


def _described(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


def _fail(cause: str) -> NoReturn:
    with suppress(OSError):
        print(f"error: {cause}", file=sys.stderr)
    sys.exit(2)
