"""`forebay simulate`."""

import csv
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, TextIO

import structlog
import typer

from controller.cli.options import EXIT_FAILED, JsonOption, SetOption, SiteArgument, print_json
from controller.core.decision import Decision
from controller.errors import InputError
from controller.runtime.logs import configure_logs, log_events
from controller.site.loading import load_site
from controller.site.schema import Strategy
from hil.cli.progress import progress
from hil.cli.summary import print_comparison, print_summary

MOST_DAYS = 36500


def simulate(
    site: SiteArgument,
    weather: Annotated[Path | None, typer.Option(metavar="F", help="A TMY3 or EPW file.")] = None,
    load: Annotated[Path | None, typer.Option(metavar="F", help="A CSV file of demand.")] = None,
    mean_load_kw: Annotated[float | None, typer.Option(help="Scale the demand to this mean.")] = None,
    days: Annotated[float, typer.Option(metavar="N", help="Length of the run, from 1 January.")] = 365,
    strategy: Annotated[Strategy | None, typer.Option(help="Override the site's strategy.")] = None,
    step_s: Annotated[
        float | None,
        typer.Option(help="Take fixed steps of 0.001 to 2 s, with gusts and cloud. Far slower."),
    ] = None,
    csv_path: Annotated[Path | None, typer.Option("--csv", metavar="F", help="Write hourly means.")] = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Run every strategy, and one with perfect foresight.")
    ] = False,
    events: Annotated[bool, typer.Option("--events", help="Log every decision with its reason.")] = False,
    overrides: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Run the controller against a simulated plant, faster than real time."""
    # Imported here, so that no other command waits for numpy and pvlib.
    from hil.studies.compare import compare as compare_strategies
    from hil.studies.inputs.year import build_year
    from hil.studies.year_run import HOURLY_COLUMNS, YearRun

    if not 0 < days <= MOST_DAYS:
        raise InputError(f"--days {days:g}: it must be above 0 and at most {MOST_DAYS}.")
    if step_s is not None and not 0.001 <= step_s <= 2:
        raise InputError(f"--step-s {step_s:g}: it must be from 0.001 to 2.")
    loaded = load_site(site, [*(overrides or ()), *([f"control.strategy={strategy}"] if strategy else ())])
    year = build_year(loaded, weather, load, mean_load_kw)
    configure_logs()
    for notice in year.notices:
        structlog.get_logger().info(notice)

    def watch(time_s: float, decision: Decision) -> None:
        log_events(decision.events, at=(year.start + timedelta(seconds=time_s)).isoformat(timespec="seconds"))

    hours = math.ceil(days * 24 - 1e-9)
    if compare:
        if step_s or csv_path or events or strategy:
            raise InputError("--compare gives one table; leave out --strategy, --step-s, --csv and --events.")
        rows = compare_strategies(year, hours, progress)
        print_json({"hours": hours, "strategies": rows}) if as_json else print_comparison(rows)
        raise typer.Exit(EXIT_FAILED if any(row["blackouts"] or row["violations"] for row in rows) else 0)
    run = YearRun(year, step_s, watch if events else None)
    if csv_path is None:
        for _ in progress(range(hours), hours):
            run.run_hour()
    else:
        with _writing(csv_path, [Path(site), weather, load]) as file:
            writer = csv.DictWriter(file, HOURLY_COLUMNS, lineterminator="\n")
            writer.writeheader()
            writer.writerows(progress(run.hourly_rows(hours), hours))

    plant = run.loop.plant
    result: dict[str, Any] = {
        "site": loaded.name,
        "strategy": loaded.control.strategy,
        "weather": year.weather_label,
        "load": year.load_label,
        **{key: round(value, 6) for key, value in run.loop.ledger.totals().items()},
        "steps": run.loop.steps,
        "blackout_causes": sorted(set(plant.battery.stops)),
        "violations": [asdict(violation) for violation in plant.monitor.violations],
        "warnings": [asdict(warning) for warning in run.loop.warnings.values()],
        "notices": year.notices,
    }
    if as_json:
        print_json(result)
    else:
        print_summary(result)
    if result["blackouts"] or result["violations"]:
        raise typer.Exit(EXIT_FAILED)


@contextmanager
def _writing(path: Path, inputs: list[Path | None]) -> Iterator[TextIO]:
    try:
        if path.exists() and any(given and given.exists() and path.samefile(given) for given in inputs):
            raise InputError(f"--csv {path}: this is one of the input files. Choose another name.")
        with path.open("w", encoding="utf-8", newline="") as file:
            yield file
    except OSError as error:
        raise InputError(f"--csv {path}: cannot write it: {error.strerror}.") from error
