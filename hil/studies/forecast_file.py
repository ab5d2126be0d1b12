"""The table of demand and available power that `forebay plan` reads."""

import os
from datetime import UTC, datetime, timedelta
from difflib import get_close_matches
from itertools import pairwise
from math import isnan
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from controller.bundled import bundled
from controller.errors import InputError
from controller.planner.schedule.problem import Forecast, renewables
from controller.site.assets.river import RiverSpec
from controller.site.schema import Site
from hil.studies.inputs.numbers import LOOKS_NUMERIC, read_numbers
from hil.studies.inputs.stamps import TIME_OF_DAY, read_stamps
from hil.studies.inputs.table import Row, Table, quoted, read_table

MINUTE, DAY = timedelta(minutes=1), timedelta(days=1)
ANY_DAY = datetime(2001, 1, 1, tzinfo=UTC)  # stands in for the date of a table that has none
MOST_STEPS = 31 * 96
MOST_VALUE = 1e7


class ForecastFile(NamedTuple):
    forecast: Forecast
    dated: bool
    notices: list[str]


def find_forecast(reference: str) -> Path:
    """`reference` is a path or an example's name."""
    examples = {path.stem: path for path in sorted((bundled("config") / "examples").glob("*.csv"))}
    if os.path.lexists(reference):  # unlike Path.exists, it never raises
        return Path(reference)
    if reference not in examples:
        raise InputError(f"{reference}: no such file; give a CSV file or an example: {', '.join(examples)}")
    return examples[reference]


def read_forecast(path: Path, site: Site) -> ForecastFile:
    table, notices = read_table(path), list[str]()
    sources = {name: f"{name}_kw".lower() for name in renewables(site)}
    rivers = {name: f"{name}_m3_s".lower() for name in site.all_of(RiverSpec)}
    columns = _columns(table, ["time", "demand_kw", *sources.values()], list(rivers.values()))
    rows = table.rows[1:]
    if not 0 < len(rows) <= MOST_STEPS:
        raise table.error(table.rows[0].line, f"{len(rows)} rows follow", f"give 1 to {MOST_STEPS} steps")
    for row in rows:
        if row.width > len(columns):
            fix = "with decimal commas, separate the columns with semicolons"
            raise table.error(row.line, "the row has more cells than the header", fix)

    def numbers(column: str) -> list[float]:
        values: list[float] = read_numbers(table, rows, columns[column], column, notices).tolist()
        for row, value in zip(rows, values, strict=True):
            if not 0 <= value <= MOST_VALUE:
                cause = "missing" if isnan(value) else "negative" if value < 0 else "too large"
                raise table.error(
                    row.line, f"{column} is {cause}", f"give a number from 0 to {MOST_VALUE:,.0f}"
                )
        return values

    cells = [row.cell(columns["time"]) for row in rows]
    zone, dated = ZoneInfo(site.location.timezone), False
    if LOOKS_NUMERIC.fullmatch(cells[0]) and cells[0].count(".") < 2:
        times = _undated([timedelta(minutes=round(60 * hours)) for hours in numbers("time")])
    elif TIME_OF_DAY.fullmatch(cells[0]):
        times = _undated([_clock(table, row, cell) for row, cell in zip(rows, cells, strict=True)])
    else:
        times, dated = _in_utc(table, rows, read_stamps(table, rows, cells, notices), zone, notices), True
    forecast = Forecast(
        start=times[0],
        step_h=_step(table, rows, times, notices) / timedelta(hours=1),
        zone=zone if dated else UTC,
        demand_kw=numbers("demand_kw"),
        available_kw={name: numbers(column) for name, column in sources.items()},
        river_m3_s={name: numbers(column) for name, column in rivers.items() if column in columns},
    )
    for name, source in renewables(site).items():
        if (most_kw := max(forecast.available_kw[name])) > source.rated_kw:
            notices.append(
                f"{name}_kw reaches {most_kw:g}, above the rated {source.rated_kw:g}. It is used as given."
            )
    return ForecastFile(forecast, dated, notices)


def _columns(table: Table, needed: list[str], optional: list[str]) -> dict[str, int]:
    header, known = table.rows[0], needed + optional
    names = [header.cell(index).lower() for index in range(header.width)]
    fix = f"this site needs {', '.join(needed)}" + (
        f", and may have {', '.join(optional)}" if optional else ""
    )
    for name in names:
        if name not in known:
            guess = "".join(f"did you mean {near}? " for near in get_close_matches(name, known, 1, 0.75))
            raise table.error(header.line, f"unknown column {quoted(name)}", guess + fix)
        if names.count(name) > 1:
            raise table.error(header.line, f"the column {name} is there twice", "remove one")
    if missing := [name for name in needed if name not in names]:
        raise table.error(header.line, f"missing column {', '.join(missing)}", fix)
    return {name: index for index, name in enumerate(names)}


def _clock(table: Table, row: Row, cell: str) -> timedelta:
    match = TIME_OF_DAY.fullmatch(cell)
    if (
        not match
        or match["zone"]
        or (int(match["hour"]), int(match["minute"]))
        > (12 if match["half"] else 24, 59 if match["half"] else 0)
    ):
        fix = "write it like 18:00, or give every row a date, like 2024-03-31 18:00+01:00"
        raise table.error(row.line, f"{quoted(cell)} is not a plain time of day", fix)
    return read_stamps(table, [row], [f"{ANY_DAY:%Y-%m-%d} {cell}"], [])[0].replace(tzinfo=UTC) - ANY_DAY


def _undated(clocks: list[timedelta]) -> list[datetime]:
    """A clock that falls back by most of a day has passed midnight."""
    times = [ANY_DAY + clocks[0]]
    for before, clock in pairwise(clocks):
        gap = clock - before
        times.append(times[-1] + (gap + DAY if -DAY < gap < -DAY / 2 else gap))
    return times


def _in_utc(
    table: Table, rows: list[Row], stamps: list[datetime], zone: ZoneInfo, notices: list[str]
) -> list[datetime]:
    if any(stamp.tzinfo is None for stamp in stamps):
        notices.append(f"Times without an offset are read as the site's, in {zone.key}.")
    times: list[datetime] = []
    for row, stamp in zip(rows, stamps, strict=True):
        local = stamp if stamp.tzinfo else stamp.replace(tzinfo=zone)
        time = local.astimezone(UTC)
        if not stamp.tzinfo and time.astimezone(zone).replace(tzinfo=None) != stamp:
            cause = f"the clocks of {zone.key} skip {stamp:%Y-%m-%d %H:%M}"
            raise table.error(row.line, cause, "remove the row, or give every time its offset")
        # When the clocks go back, an hour comes twice.
        times.append(local.replace(fold=1).astimezone(UTC) if times and time <= times[-1] else time)
    return times


def _step(table: Table, rows: list[Row], times: list[datetime], notices: list[str]) -> timedelta:
    if len(times) == 1:
        notices.append("The only row is taken to last an hour.")
        return 60 * MINUTE
    step = times[1] - times[0]
    for row, (before, time) in zip(rows[1:], pairwise(times), strict=True):
        cause = f"this row comes {(time - before) / MINUTE:g} minutes after the one before"
        if time - before != step:
            fix = (
                f"steps must be even, and the first is {step / MINUTE:g}: look for a missing or repeated row"
            )
            raise table.error(row.line, cause, fix)
        if not 15 * MINUTE <= step <= 60 * MINUTE:
            raise table.error(row.line, cause, "use steps of 15 to 60 minutes")
    return step
