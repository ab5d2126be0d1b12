"""The `forebay` command: its own subcommands, and those that other packages add by entry point."""

import sys
from importlib.metadata import entry_points, version
from typing import Annotated

import typer

from controller.cli import probe, run, site
from controller.errors import InputError

EXIT_BAD_INPUT = 2


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"forebay {version('forebay')}")
        raise typer.Exit


def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Control an off-grid plant of wind, PV, pumped hydro, battery and generator, or simulate one."""


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for command in (site.init, site.check, site.schema, run.run, probe.probe):
        app.command()(command)
    # A command's module imports its heavy libraries only when it runs, so loading them all here is cheap.
    for entry in entry_points(group="forebay.commands"):
        app.command(entry.name)(entry.load())
    return app


def main(arguments: list[str] | None = None) -> None:
    try:
        build_app()(arguments, prog_name="forebay")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)
