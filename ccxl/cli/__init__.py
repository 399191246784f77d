"""The `ccxl` command line. Each command's module has one function, `command`."""

import importlib
import sys
from typing import Annotated

import typer

from ccxl import __version__
from ccxl.cli._messages import say
from ccxl.errors import InputError

_COMMANDS = {
    "Plan": ("plan", "costs", "new", "batch"),
    "Test a plan": ("day", "simulate", "robbins"),
    "Learn from history": ("analyse", "forecast"),
    "The Excel add-in": ("install", "uninstall", "doctor"),
}


def _show_version(asked: bool) -> None:
    if asked:
        print(f"ccxl {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Call-centre planning in Excel, with exact maths."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit: 0 on success, 1 on bad input, 2 on bad usage, 130 on Ctrl-C."""
    app = typer.Typer(
        callback=_root, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
    )
    for heading, names in _COMMANDS.items():
        for name in names:
            command = importlib.import_module(f"ccxl.cli.{name}").command
            app.command(name, rich_help_panel=heading)(command)
    try:
        app(arguments, prog_name="ccxl")
    except InputError as error:
        say(f"Error: {error}")
        sys.exit(1)
