"""What a weather format hands over, and the checks that the formats share."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from hil.studies.inputs.numbers import read_numbers
from hil.studies.inputs.table import Row, Table, quoted


class Station(NamedTuple):
    name: str
    latitude: float
    longitude: float
    altitude_m: float
    utc_offset_h: float


@dataclass(frozen=True)
class Record:
    """Where a file keeps its hourly weather. Reading and repairing the values is common to all formats."""

    station: Station
    rows: list[Row]
    starts: list[datetime]  # when each row's hour begins, on the station's standard clock
    columns: dict[str, int]  # by the names in `weather.QUANTITIES`
    wind_height_m: float


class Format(NamedTuple):
    name: str
    matches: Callable[[Table], bool]
    read: Callable[[Table, list[str]], Record]  # adds what it assumes to the list of notices


STATION_LIMITS = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "altitude": (-500, 7000),
    "time zone": (-12, 14),
}


def read_station(table: Table, row: Row, name: str, columns: tuple[int, int, int, int]) -> Station:
    """`columns` locates the latitude, longitude, altitude and time zone in the row."""
    values = []
    for (what, (low, high)), index in zip(STATION_LIMITS.items(), columns, strict=True):
        mark = "," if "," in row.cell(index) else "."
        value = float(read_numbers(table, [row], index, what, [], mark)[0])
        if not low <= value <= high:
            cause = f"the {what} {quoted(row.cell(index))} is not from {low} to {high}"
            raise table.error(row.line, cause, "correct the station's line")
        values.append(value)
    return Station(name, *values)


def check_widths(table: Table, rows: list[Row], least: int) -> None:
    """Columns are found by position, so a row with a field more or less would be misread."""
    if not rows:
        raise table.error(table.rows[-1].line, "the file ends after its header", "download it again")
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    width = max(least, next(row.width for row in rows if len(row.cells) == usual))
    for row in rows:
        if (len(row.cells) != usual or usual < least) and row.width != width:
            cause = f"the row {quoted(table.delimiter.join(row.cells))} has {row.width} fields, not {width}"
            raise table.error(row.line, cause, "the file is cut short or damaged, so restore or correct it")
