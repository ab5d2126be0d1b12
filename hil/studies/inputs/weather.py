"""A weather file as a whole, checked year of hours."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hil.studies.inputs.clock import DAY_S, HOUR_S, HOURS, day_of_year
from hil.studies.inputs.formats import FORMATS, find_format, unread_format
from hil.studies.inputs.formats.record import Record, Station
from hil.studies.inputs.gaps import MAX_GAP_S, SHORT_GAP_S, Ints, fill_gaps
from hil.studies.inputs.numbers import Floats, read_numbers
from hil.studies.inputs.table import Table, quoted, read_table

MISSING_MARKS = (-9999, -9900, -999, -99.9, -99, 9999, 99999)


class Quantity(NamedTuple):
    what: str
    unit: str
    low: float
    high: float
    marks: tuple[float, ...] = ()  # missing here, but real values of another quantity
    short_gap_s: float = SHORT_GAP_S
    signed: bool = False  # if not, values from `low` to 0 are an offset of the sensor or model


QUANTITIES = {
    # A straight line through a gap in sunshine could light the night or miss the noon.
    "ghi_w_m2": Quantity("global irradiance", "W/m²", -20, 1600, short_gap_s=0),
    "dni_w_m2": Quantity("direct irradiance", "W/m²", -20, 1600),
    "temperature_c": Quantity("temperature", "°C", -90, 70, (99, 99.9, 999, 999.9), signed=True),
    "wind_m_s": Quantity("wind speed", "m/s", -0.5, 75, (99, 99.9, 999, 999.9)),
}


@dataclass(frozen=True)
class Weather:
    """8,760 hourly means from 1 January 00:00 on the station's clock. None is a quantity the file lacks."""

    label: str
    station: Station
    ghi_w_m2: Floats | None
    dni_w_m2: Floats | None  # NaN in the hours for which it must be estimated
    temperature_c: Floats | None
    wind_m_s: Floats | None
    wind_height_m: float


def read_weather(path: Path, notices: list[str]) -> Weather:
    table = read_table(path)
    file_format = find_format(table)
    if file_format is None:
        known, first = unread_format(table), table.rows[0]
        begins = quoted(table.delimiter.join(first.cells))
        cause = f"{known} files are not read" if known else f"{begins} does not begin a known weather format"
        names = " or ".join(candidate.name for candidate in FORMATS)
        raise table.error(first.line, cause, f"give --weather a {names} file (demand goes to --load)")
    record = file_format.read(table, notices)
    source = _row_of_each_hour(table, record, notices)
    lines = np.where(source < 0, 0, np.array([row.line for row in record.rows])[source])

    def series(name: str, fill: bool = True) -> Floats | None:
        if name not in record.columns:
            return None
        quantity = QUANTITIES[name]
        values = np.where(source < 0, np.nan, _column(table, record, name, notices)[source])
        if np.isnan(values).all():
            return None
        if not fill:
            return values
        return fill_gaps(table, values, lines, HOUR_S, quantity.what, notices, quantity.short_gap_s)

    station = record.station
    return Weather(
        label=f"{file_format.name} year for {station.name or f'{station.latitude:g}, {station.longitude:g}'}",
        station=station,
        ghi_w_m2=series("ghi_w_m2"),
        dni_w_m2=series("dni_w_m2", fill=False),
        temperature_c=series("temperature_c"),
        wind_m_s=series("wind_m_s"),
        wind_height_m=record.wind_height_m,
    )


def _row_of_each_hour(table: Table, record: Record, notices: list[str]) -> Ints:
    """Places rows by month, day and hour, as a typical year mixes years. -1 is an hour with no row."""
    source = [-1] * HOURS
    leap_hours = 0
    for index, (row, start) in enumerate(zip(record.rows, record.starts, strict=True)):
        if (start.month, start.day) == (2, 29):
            leap_hours += 1
            continue
        hour = 24 * day_of_year(start.month, start.day) + start.hour
        if source[hour] >= 0:
            earlier = record.rows[source[hour]]
            if earlier.cells != row.cells:
                cause = f"the hour from {start:%d %B %H:00} is already on line {earlier.line}"
                raise table.error(row.line, cause, "keep one year, with one row for each hour")
            continue
        source[hour] = index
    found = HOURS - source.count(-1)
    if (HOURS - 1 - max(hour for hour in range(HOURS) if source[hour] >= 0 or not hour)) * HOUR_S > MAX_GAP_S:
        cause = f"the file ends here with {found * HOUR_S / DAY_S:.0f} of the year's 365 days"
        raise table.error(record.rows[-1].line, cause, "a whole year is needed, so download it again")
    if leap_hours:
        notices.append("The weather of 29 February is left out, as the simulated year has 365 days.")
    if repeats := len(record.rows) - leap_hours - found:
        notices.append(f"Weather rows that repeat an earlier row are left out ({repeats}).")
    return np.array(source, dtype=np.int64)


def _column(table: Table, record: Record, name: str, notices: list[str]) -> Floats:
    quantity, index = QUANTITIES[name], record.columns[name]
    # No weather value needs a thousands separator, so any comma that most rows use is a decimal mark.
    cells = "".join(row.cell(index) for row in record.rows)
    mark = "," if cells.count(",") > cells.count(".") else "."
    values = read_numbers(table, record.rows, index, quantity.what, notices, mark)
    values[np.isin(values, MISSING_MARKS + quantity.marks)] = np.nan
    for position in np.flatnonzero((values < quantity.low) | (values > quantity.high))[:1]:
        row = record.rows[position]
        limits = f"{quantity.low:g} to {quantity.high:g} {quantity.unit}"
        cause = f"the {quantity.what} {quoted(row.cell(index))} is outside {limits}"
        raise table.error(row.line, cause, "correct it, or leave it blank to have it filled")
    if not quantity.signed and (count := int((values < 0).sum())):
        notices.append(f"The {quantity.what} is slightly negative for {count} h and is taken as 0 there.")
        values[values < 0] = 0.0
    return values
