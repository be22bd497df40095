"""Gathers the commands. Nothing slow is imported until one of them runs."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from trajcat.cli import commands
from trajcat.cli.groups import COMMANDS
from trajcat.version import __version__


def build_app() -> typer.Typer:
    for module in iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}")
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_trajcat)
    for group, functions in COMMANDS.items():
        for function in functions:
            app.command(rich_help_panel=group.value)(function)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"trajcat {__version__}")
        raise typer.Exit


def _trajcat(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """When can we launch, and what does it cost? Start with: trajcat generate mars 2026"""
