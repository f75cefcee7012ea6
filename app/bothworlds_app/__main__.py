"""Starts the `bothworlds` command, with Ctrl-C in hand before anything slow is imported."""

from importlib import import_module

from bothworlds_kit.commands import launch


def main() -> None:
    launch(lambda: import_module("bothworlds_app.cli").app())


if __name__ == "__main__":
    main()
