"""`forebay hil`."""

import os
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.table import Table

from controller.cli.options import EXIT_FAILED, JsonOption, print_json
from controller.errors import InputError
from hil.cli.progress import progress


def hil(
    scenarios: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SCENARIO]...", help="Files, folders or built-in names; all built-in if none."
        ),
    ] = None,
    realtime: Annotated[
        bool, typer.Option("--realtime", help="On the wall clock, with the service in its own process.")
    ] = False,
    junit: Annotated[Path | None, typer.Option(metavar="F", help="Write JUnit XML.")] = None,
    plots: Annotated[Path | None, typer.Option(metavar="DIR", help="Write an SVG plot per scenario.")] = None,
    show_log: Annotated[bool, typer.Option("--log", help="Show what the controller said.")] = False,
    list_only: Annotated[bool, typer.Option("--list", help="List the scenarios; run none.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Run scenarios through the real drivers, against the plant behind their twins."""
    from concurrent.futures import ProcessPoolExecutor

    from hil.scenarios import reports
    from hil.scenarios.loading import find_scenarios, load_scenario
    from hil.scenarios.running import run_lockstep, run_realtime

    plays = [load_scenario(path) for path in find_scenarios(scenarios or ())]
    console = Console(markup=False, highlight=False)
    table = Table("Scenario", "Result", "", box=None, pad_edge=False)
    table.columns[0].no_wrap = True
    if list_only:
        for play in plays:
            print(f"{play.name}: {play.scenario.about}")
        return

    if realtime or len(plays) == 1:
        results = list(progress(map(run_realtime if realtime else run_lockstep, plays), len(plays)))
    else:
        with ProcessPoolExecutor(min(len(plays), os.cpu_count() or 1)) as pool:
            results = list(progress(pool.map(run_lockstep, plays), len(plays)))

    data = reports.as_data(results)
    if as_json:
        print_json(data)
    else:
        for result in results:
            verdict, style = ("passed", "") if result.passed else ("FAILED", "bold red")
            table.add_row(result.name, verdict, "\n".join(result.failures) or result.about, style=style)
            if show_log:
                print(result.name, *reports.log_lines(result), sep="\n")
        console.print(table)
        print(f"{data['passed']} passed, {data['failed']} failed")
    if junit:
        _write(junit, reports.as_junit(results))
    if plots:
        for result in results:
            _write(plots / f"{result.name}.svg", reports.as_plot(result))
    if data["failed"]:
        raise typer.Exit(EXIT_FAILED)


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}.") from error
