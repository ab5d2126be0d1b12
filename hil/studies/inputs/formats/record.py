"""What a weather format hands over, and the checks that the formats share."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from hil.studies.inputs.formats.names import meaning_of
from hil.studies.inputs.numbers import read_numbers
from hil.studies.inputs.table import Row, Table, quoted
from hil.studies.inputs.weather_units import QUANTITIES, Unit, find_unit, plain

OPENING_ROWS = 60  # the header is among them
SI = {"irradiance": "W/m2", "temperature": "C", "wind": "m/s"}


class Station(NamedTuple):
    """Where the weather was recorded. None is what the file does not say."""

    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    altitude_m: float | None = None
    utc_offset_h: float | None = None  # of local standard time, which the stamps need not use


class Column(NamedTuple):
    quantity: str  # a key of `QUANTITIES`
    name: str
    indexes: tuple[int, ...]  # several are summed, as an array's beam, diffuse and reflected light are
    unit: Unit | None = None
    height_m: float | None = None


class Plane(NamedTuple):
    """How the array in a file stands."""

    tilt_deg: float
    azimuth_deg: float | None  # clockwise from north; None faces the equator


@dataclass(frozen=True)
class Record:
    """Where a file keeps its weather. Reading and repairing the values is common to all formats."""

    station: Station
    rows: list[Row]
    stamps: list[datetime]  # as written; aware if they carry an offset
    columns: list[Column]  # of those for one quantity, the likeliest first
    clock_offset_h: float | None = None  # of stamps that carry none
    stamp: str | None = None  # the part of its step that a stamp marks: begin, middle or end
    sampled_after_s: float = 0.0  # how long after its stamp a row was sampled
    typical: bool = False  # one year, whatever years its stamps name
    usual_height_m: float = 10.0  # of a wind column that states none
    usual_wind_units: dict[str, Unit] = field(default_factory=dict)  # if not m/s; by temperature unit
    header: Row | None = None  # if the user may name any of its columns
    plane: Plane | None = None
    unusable: tuple[str, str] | None = None  # why no simulation can run on it, and the fix
    extras: tuple[tuple[str, int], ...] = ()  # other columns whose means are worth telling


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


NUMBER = r"[-+−]?\d+(?:[.,]\d+)?"


def read_station(table: Table, line: int, name: str, *texts: str | None) -> Station:
    """`texts` are the latitude, longitude, altitude and time zone as written, or None if not given."""
    values: dict[str, float] = {}
    for (what, (low, high)), text in zip(STATION_LIMITS.items(), texts, strict=False):
        if text is None:
            continue
        mark = "," if "," in text else "."
        values[what] = float(read_numbers(table, [Row(line, [text])], 0, what, [], mark)[0])
        if not low <= values[what] <= high:
            cause = f"the {what} {quoted(text)} is not from {low} to {high}"
            raise table.error(line, cause, "correct the station's line")
    return Station(name, *(values.get(what) for what in STATION_LIMITS))


def number_after(label: str, text: str) -> str | None:
    """The number that follows a label in a file's opening lines."""
    match = re.search(rf"(?:{label})[ \t:=,;|\"]*({NUMBER})", text, re.IGNORECASE)
    return match[1] if match else None


def find_row(table: Table, *names: str) -> int | None:
    """The index of the first of the opening rows that has a cell matching each pattern."""
    for index, row in enumerate(table.rows[:OPENING_ROWS]):
        cells = [plain(row.cell(column)) for column in range(len(row.cells))]
        if all(any(re.fullmatch(name, cell) for cell in cells) for name in names):
            return index
    return None


def header_index(table: Table, *names: str) -> int:
    index = find_row(table, *names)
    if index is None:
        raise table.error(
            table.rows[-1].line, "the row of column names is missing", "download the file again"
        )
    return index


def by_name(names: Row, values: Row) -> dict[str, str]:
    """A row of values under a row of names, less those left blank."""
    cells = {plain(names.cell(index)): values.cell(index) for index in range(len(names.cells))}
    return {name: value for name, value in cells.items() if value}


def named_columns(
    header: Row, units: Row | None = None, default: dict[str, str] | None = None
) -> list[Column]:
    """The columns that hold weather. `default` has the units that the format documents, by kind."""
    found = []
    for index in range(len(header.cells)):
        name = f"{header.cell(index)} {units.cell(index) if units else ''}".strip()
        if meaning := meaning_of(name):
            kind = QUANTITIES[meaning.quantity].kind
            unit = find_unit(kind, name) or find_unit(kind, (default or {}).get(kind, ""))
            found.append((meaning.rank, Column(meaning.quantity, name, (index,), unit, meaning.height_m)))
    return [column for _, column in sorted(found, key=lambda pair: (pair[0], pair[1].height_m or 0))]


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


def fixed_column(quantity: str, name: str, *indexes: int) -> Column:
    """A column that its format always gives in the quantity's own unit."""
    return Column(quantity, name, indexes, Unit(QUANTITIES[quantity].unit))
