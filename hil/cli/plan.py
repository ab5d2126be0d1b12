"""`forebay plan`."""

from collections.abc import Collection
from dataclasses import asdict
from math import nan
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from controller.cli.options import EXIT_FAILED, JsonOption, SetOption, SiteArgument, print_json
from controller.errors import InputError
from controller.planner.schedule.problem import Problem, Schedule, initial_levels, scheduled_batteries
from controller.site.assets.feeder import FeederSpec
from controller.site.assets.generator import GeneratorSpec
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.loading import load_site
from hil.cli.inputs import AssumeOption
from hil.cli.outputs import write_output

NOTABLE_KWH = 1e-3


def plan(
    site: SiteArgument,
    forecast: Annotated[
        str, typer.Option(metavar="F", help="A CSV or Excel file, or an example: clear-day, cloudy-day.")
    ],
    soc: Annotated[
        list[str] | None, typer.Option(metavar="NAME=X", help="A battery's charge now, 0 to 1.")
    ] = None,
    fill: Annotated[
        list[str] | None, typer.Option(metavar="NAME=X", help="A reservoir's fill now, 0 to 1.")
    ] = None,
    running: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A generator that runs now.")
    ] = None,
    max_starts: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="Limit on all generator starts.")
    ] = None,
    drain: Annotated[bool, typer.Option("--drain", help="Let the stores end lower than they began.")] = False,
    time_limit_s: Annotated[float, typer.Option(metavar="S", help="Stop the search after this long.")] = 30,
    chart: Annotated[Path | None, typer.Option(metavar="FILE.svg", help="Draw power and setpoints.")] = None,
    assume: AssumeOption = None,
    overrides: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the schedule that serves a forecast with the least fuel."""
    # Imported here, so that no other command waits for numpy and the solver.
    from controller.planner.schedule.check import check
    from controller.planner.schedule.program import NoScheduleError
    from controller.planner.schedule.solve import solve
    from hil.cli.plan_view import PlanView
    from hil.studies.forecast_file import find_forecast, read_forecast

    if not 0 < time_limit_s <= 86400:
        raise InputError(f"--time-limit-s {time_limit_s:g}: it must be above 0 and at most 86400.")
    if chart and chart.suffix.lower() != ".svg":
        raise InputError(f"--chart {chart}: the chart is SVG. End its name with .svg.")
    loaded = load_site(site, overrides or ())
    if not loaded.all_of(FeederSpec):
        raise InputError(f"{site}: there is no feeder to take the demand. Add one under assets.")
    levels = initial_levels(loaded)
    levels |= _levels("--soc", soc, "bulk or backup battery", scheduled_batteries(loaded))
    levels |= _levels("--fill", fill, "reservoir", loaded.all_of(ReservoirSpec))
    for name in running or ():
        _require_known("--running", name, "generator", loaded.all_of(GeneratorSpec))
    file = read_forecast(find_forecast(forecast), loaded, assume or ())
    problem = Problem(loaded, file.forecast, levels, frozenset(running or ()), max_starts, drain)

    try:
        schedule = solve(problem, time_limit_s)
    except NoScheduleError as error:
        _fail([f"the solver found none ({error}); raise --time-limit-s or shorten the forecast"], as_json)
    if faults := check(problem, schedule):
        _fail([f"it failed its check: {fault}" for fault in faults], as_json)

    view = PlanView(problem, schedule, file.dated)
    notices = file.notices + _caveats(problem, schedule)
    if chart:
        write_output("--chart", chart, view.svg())
    if as_json:
        result = asdict(schedule)
        steps = [{"time": time, **step} for time, step in zip(view.times, result.pop("steps"), strict=True)]
        step_s = 3600 * file.forecast.step_h
        print_json(
            _rounded({"site": loaded.name, **result, "step_s": step_s, "notices": notices, "steps": steps})
        )
    else:
        print(view.text())
    for notice in notices:
        typer.echo(notice, err=True)


def _require_known(option: str, name: str, what: str, known: Collection[str]) -> None:
    if name not in known:
        raise InputError(
            f"{option} {name}: no {what} has this name. The site has {', '.join(known) or 'none'}."
        )


def _levels(option: str, given: list[str] | None, what: str, known: Collection[str]) -> dict[str, float]:
    levels = {}
    for pair in given or ():
        name, _, value = pair.partition("=")
        _require_known(option, name, what, known)
        try:
            levels[name] = float(value)
        except ValueError:
            levels[name] = nan
        if not 0 <= levels[name] <= 1:
            raise InputError(f"{option} {pair}: give a share from 0 to 1, such as {name}=0.45.")
    return levels


def _caveats(problem: Problem, schedule: Schedule) -> list[str]:
    caveats = [
        words.format(f"{kwh:.3f} kWh")
        for kwh, words in (
            (schedule.unserved_kwh, "{} of demand is shed."),
            (schedule.deferred_kwh, "Deferrable loads miss {}."),
            (schedule.end_shortfall_kwh, "The stores end {} lower than they began."),
        )
        if kwh >= NOTABLE_KWH
    ]
    least_kw = min((spec.min_kw for spec in problem.site.all_of(GeneratorSpec).values()), default=0.0)
    feeders = problem.site.all_of(FeederSpec)
    if any(
        sum(step.power_kw[name] for name in feeders) + NOTABLE_KWH < demand_kw < least_kw
        for step, demand_kw in zip(schedule.steps, problem.forecast.demand_kw, strict=True)
    ):
        caveats.append(
            "Some shed demand is below the generator's least load; a dump load could take the rest."
        )
    if not schedule.optimal:
        caveats.append(
            "The schedule is valid, but not proven optimal. Raise --time-limit-s to search longer."
        )
    return caveats


def _fail(faults: list[str], as_json: bool) -> NoReturn:
    for fault in faults[:10]:
        typer.echo(f"No schedule is published: {fault}.", err=True)
    if as_json:
        print_json({"faults": faults})
    raise typer.Exit(EXIT_FAILED)


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_rounded(each) for each in value]
    return round(value, 8) + 0.0 if isinstance(value, float) else value
