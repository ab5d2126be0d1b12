"""Visual Crossing's CSV: samples on the local clock, in units that the file does not state."""

import re

from hil.studies.inputs.formats.record import (
    NUMBER,
    Format,
    Record,
    Station,
    by_name,
    check_widths,
    find_row,
    header_index,
    named_columns,
    read_station,
)
from hil.studies.inputs.formats.times import read_times
from hil.studies.inputs.table import Table
from hil.studies.inputs.weather_units import KM_H, MPH

NAMES = ("name", "datetime", "temp|windspeed|solarradiation")


def _read(table: Table, notices: list[str]) -> Record:
    index = header_index(table, *NAMES)
    header, rows = table.rows[index], table.rows[index + 1 :]
    check_widths(table, rows, 3)
    first = by_name(header, rows[0])
    name = first.get("name", "")
    if "latitude" in first and "longitude" in first:
        station = read_station(table, rows[0].line, name, first["latitude"], first["longitude"])
    elif place := re.fullmatch(rf"({NUMBER})\s*[,;]\s*({NUMBER})", name):
        station = read_station(table, rows[0].line, "", *place.groups())
    else:
        station = Station(name)
    columns = named_columns(header, default={"irradiance": "W/m2"})
    # The metric set is the service's default; the wind is in mph wherever the temperature is in °F.
    stamps = read_times(table, header, rows, notices).stamps
    usual = {"°C": KM_H, "°F": MPH}
    return Record(station, rows, stamps, columns, stamp="middle", usual_wind_units=usual)


VISUAL_CROSSING = Format("Visual Crossing", lambda table: find_row(table, *NAMES) is not None, _read)
