"""Renewables.ninja's CSV: the modelled output of an array or a turbine, perhaps with its weather."""

import re

from hil.studies.inputs.formats.record import (
    SI,
    Column,
    Format,
    Record,
    check_widths,
    header_index,
    named_columns,
    number_after,
    read_station,
)
from hil.studies.inputs.formats.times import read_times
from hil.studies.inputs.table import Table
from hil.studies.inputs.weather_units import Unit

# A power curve is flat at both ends, so the wind cannot be had back from a turbine's output.
NO_WIND = (
    "this is the modelled output of another turbine, which does not tell the wind speed",
    'download it again with "Include raw data" ticked, which adds the wind at the hub',
)
NO_CAPACITY = ("the heading does not give the array's capacity", "restore the file's first three lines")


def _read(table: Table, notices: list[str]) -> Record:
    index = header_index(table, "time")
    header, rows = table.rows[index], table.rows[index + 1 :]
    check_widths(table, rows, header.width)

    def stated(key: str) -> float | None:
        text = number_after(f'"{key}"', table.head)
        return float(text.replace(",", ".").replace("−", "-")) if text else None

    place = re.search(r" - (-?\d+\.\d+)\W+?(-?\d+\.\d+) - ", table.head)
    station = read_station(table, 1, "", *(place.groups() if place else ()))
    names = [header.cell(column).lower() for column in range(header.width)]
    output = next((names.index(name) for name in ("electricity", "output") if name in names), None)
    columns = [
        column._replace(height_m=stated("height")) if column.quantity == "wind_m_s" else column
        for column in named_columns(header, default=SI)
    ]
    unusable = None
    if output is not None and re.search(r"(?i)ninja wind", table.head):
        unusable = None if any(column.quantity == "wind_m_s" for column in columns) else NO_WIND
    elif output is not None and (capacity_kw := stated("capacity")):
        unit = Unit(f"kW per {capacity_kw:g} kWp", 1000 / capacity_kw)
        columns.append(Column("pv_w_kwp", header.cell(output), (output,), unit))
    elif output is not None:
        unusable = NO_CAPACITY
    stamps = read_times(table, header, rows, notices).stamps
    extras = () if output is None else (("power_kw", output),)
    return Record(station, rows, stamps, columns, 0, "begin", unusable=unusable, extras=extras)


NINJA = Format("Renewables.ninja", lambda table: "renewables.ninja" in table.head.lower(), _read)
