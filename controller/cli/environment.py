"""`forebay environment`."""

import math
import sys
from datetime import date, datetime, time
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any
from zoneinfo import ZoneInfo

import typer
from rich.console import Console
from rich.table import Table

from controller.cli.export import save_csv
from controller.cli.options import DataOption, JsonOption, print_json
from controller.errors import InputError
from controller.history.environment import Amounts, Environment, Terms
from controller.history.queries import Reader, rounded
from controller.history.schema import FILE_NAME
from controller.history.tables import as_text
from controller.runtime.lock import data_folder
from controller.runtime.site_source import SiteSource
from controller.site.loading import load_site
from controller.site.schema import Site

# By the end of a column's name: its heading, and its decimals.
HEADINGS = {
    "taken_m3": ("taken, m³", 1),
    "least_left_m3_s": ("least left, m³/s", 3),
    "breach_h": ("breach, h", 2),
    "breach_unsure_h": ("of it unsure, h", 2),
    "recorded_h": ("known, h", 1),
    "fuel_l": ("Fuel, L", 1),
    "co2_kg": ("CO2, kg", 1),
    "fuel_recorded_h": ("Fuel known, h", 1),
    "suspect_clock_h": ("Clock suspect, h", 1),
}
ONLY_IF_ANY = ("breach_unsure_h", "suspect_clock_h")


class By(StrEnum):
    day = "day"
    month = "month"


def environment(
    site: Annotated[
        str | None, typer.Argument(metavar="[SITE]", help="The site file; the one that last ran if omitted.")
    ] = None,
    data: DataOption = None,
    start: Annotated[str | None, typer.Option("--from", metavar="DAY", help="Such as 2026-03-01.")] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="DAY", help="The end, itself left out.")] = None,
    by: Annotated[By, typer.Option(help="One row for each, in the table and the CSV.")] = By.month,
    ecological_m3_s: Annotated[
        float | None, typer.Option(metavar="Q", help="Judge every river by this flow, not the site's.")
    ] = None,
    csv_path: Annotated[Path | None, typer.Option("--csv", metavar="F", help="Write the rows.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Water taken, river flow left, breaches, fuel and CO2, from the history, by the site's local days."""
    if ecological_m3_s is not None and not 0 <= ecological_m3_s < math.inf:
        raise InputError(f"--ecological-m3-s {ecological_m3_s:g}: it must be a flow of 0 or more.")
    folder = data_folder(data)
    if csv_path is not None and csv_path.suffix.lower() != ".csv":
        raise InputError(f"--csv {csv_path}: end the name in .csv, so that it replaces nothing else.")
    reader = Reader(folder / FILE_NAME)
    owners = {name.partition(".")[0] for name in reader.names()}
    loaded = load_site(site) if site else SiteSource("", (), None, observe=True).last_good(folder)
    if loaded is None:
        raise InputError(f"{folder}: no usable site file is kept here; name one: forebay environment SITE")
    zone = ZoneInfo(loaded.location.timezone)
    from_s, to_s = _midnight_s("--from", start, zone, -math.inf), _midnight_s("--to", end, zone, math.inf)
    if from_s >= to_s:
        raise InputError(f"--to {end} is not after --from {start}. The end itself is left out of the range.")
    limits = _settings(loaded, "ecological_m3_s")
    if ecological_m3_s is not None:
        limits = dict.fromkeys(owners, ecological_m3_s)

    record = Environment(reader, Terms(zone, limits, _settings(loaded, "co2_kg_per_l")), from_s, to_s)
    columns = record.columns()
    rows = {**(record.days if by == By.day else record.months), "total": record.total}
    for river in record.rivers:
        if river not in limits:
            print(f"{river}: no ecological flow is known for it, so breaches are blank.", file=sys.stderr)
    if csv_path is not None:
        cells = (
            [name, *(f"{row[c]:.7g}" if c in row else "" for c in columns)] for name, row in rows.items()
        )
        save_csv([[by.value, *map(as_text, columns)], *cells], csv_path)
    if as_json:
        print_json(
            {
                "site": loaded.name,
                "timezone": zone.key,
                "ecological_m3_s": {river: limits.get(river) for river in record.rivers},
                "days": [{"day": day} | _plain(row, columns) for day, row in record.days.items()],
                "months": [{"month": month} | _plain(row, columns) for month, row in record.months.items()],
                "total": _plain(record.total, columns),
            }
        )
    elif record.total:
        _print_table(f"{loaded.name}, by {by.value} in {zone.key}", rows, columns)
    else:
        print("The history holds no river flow and no fuel for that time.")


def _settings(site: Site, key: str) -> dict[str, float]:
    return {name: value for name, spec in site.assets.items() if (value := vars(spec).get(key)) is not None}


def _midnight_s(option: str, text: str | None, zone: ZoneInfo, default_s: float) -> float:
    try:
        return (
            default_s
            if text is None
            else datetime.combine(date.fromisoformat(text), time(), zone).timestamp()
        )
    except ValueError as error:
        raise InputError(f"{option} {text}: this is not a day. Write one such as 2026-03-01.") from error


def _plain(row: Amounts, columns: list[str]) -> dict[str, Any]:
    return {column: rounded(row[column]) if column in row else None for column in columns}


def _print_table(title: str, rows: dict[str, Amounts], columns: list[str]) -> None:
    table, decimals = Table(box=None, pad_edge=False), {}
    table.add_column()
    for column in columns:
        river, _, kind = column.rpartition(".")
        if kind not in ONLY_IF_ANY or rows["total"].get(column):
            heading, decimals[column] = HEADINGS[kind]
            table.add_column("\n".join([river, *heading.split(", ")]), justify="right")
    for name, row in rows.items():
        table.add_row(name, *(f"{row[c]:,.{places}f}" if c in row else "" for c, places in decimals.items()))
    console = Console(markup=False, highlight=False, width=10_000)  # a narrow screen must not crop a figure
    console.print(title, style="bold")
    console.print(table)
