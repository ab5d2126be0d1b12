"""A weather file as a whole, checked year of hours, or as a description of what it holds."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hil.studies.inputs.assumed import NOTHING, Assumed
from hil.studies.inputs.clock import DAY_S, HOUR_S, HOURS
from hil.studies.inputs.description import Description
from hil.studies.inputs.formats import FORMATS, find_format
from hil.studies.inputs.formats.generic import GENERIC
from hil.studies.inputs.formats.record import Format, Plane, Record, Station
from hil.studies.inputs.gaps import fill_gaps
from hil.studies.inputs.noon import noon_error_h
from hil.studies.inputs.numbers import Floats
from hil.studies.inputs.table import Table, quoted, read_table
from hil.studies.inputs.weather_clock import Clock, read_clock
from hil.studies.inputs.weather_hours import calendar, place_rows
from hil.studies.inputs.weather_units import QUANTITIES, SUNSHINE
from hil.studies.inputs.weather_values import read_column, read_values

MIN_NOON_CHECK_S = 30 * DAY_S  # in less, a few cloudy mornings would pass for a wrong clock


@dataclass(frozen=True)
class Weather:
    """8,760 hourly means by quantity, from `late_h` after 1 January 00:00 on the file's clock."""

    path: Path
    label: str
    station: Station
    utc_offset_h: float | None  # of the file's clock; None is local standard time
    late_h: float
    series: dict[str, Floats]  # direct irradiance is NaN in the hours for which it must be estimated
    wind_height_m: float
    plane: Plane | None

    @property
    def sunshine(self) -> str | None:
        """The quantity that tells most about the sun."""
        return next((name for name in SUNSHINE if name in self.series), None)


def read_weather(
    path: Path, notices: list[str], assumed: Assumed = NOTHING, hub_m: float = 10.0, site_zone: str = "UTC"
) -> Weather:
    """`hub_m` chooses among winds at several heights, and `site_zone` is where clocks may change."""
    table = read_table(path, assumed, notices)
    file_format = _format(table)
    if file_format is None:
        first, names = table.rows[0], ", ".join(candidate.name for candidate in FORMATS)
        cause = f"{quoted(table.delimiter.join(first.cells))} does not begin a known weather format"
        fix = (
            f"give --weather a file from {names}, or a table with columns such as time, GHI (W/m2), "
            f"wind speed (m/s) and temperature (C), or {assumed.option('wind_column=NAME')} "
            "(demand goes to --load)"
        )
        raise table.error(first.line, cause, fix)
    record = _record(table, file_format, notices)
    if record.unusable:
        raise table.error(record.rows[0].line, *record.unusable)
    if not record.columns and not _names_columns(assumed):
        fix = "download it with irradiance, wind speed or temperature"
        raise table.error(record.rows[0].line, "no column holds weather that a plant runs on", fix)
    clock = read_clock(table, record, site_zone, notices)
    values = read_values(table, record, clock.step_s, hub_m, notices)
    placement = place_rows(table, record, clock, values.series, notices)
    lines = np.zeros(HOURS, dtype=np.int64)
    lines[placement.hours] = np.array([row.line for row in record.rows])[placement.rows]
    spare = [name for name in SUNSHINE if name in values.series][1:]
    series = {}
    for name, found in values.series.items():
        quantity, hourly = QUANTITIES[name], placement.means(found)
        if name in spare or np.isnan(hourly).all():
            continue
        if not quantity.signed and (count := int((hourly < 0).sum())):
            notices.append(f"The {quantity.what} is slightly negative for {count} h and is taken as 0 there.")
            hourly[hourly < 0] = 0.0
        if name != "dni_w_m2":
            hourly = fill_gaps(table, hourly, lines, HOUR_S, quantity.what, notices, quantity.short_gap_s)
        series[name] = hourly
    station, wind = record.station, values.columns.get("wind_m_s")
    place = path.name if station.latitude is None else f"{station.latitude:g}, {station.longitude or 0:g}"
    year = f"year {placement.year}" if placement.year else "year"
    return Weather(
        path=path,
        label=f"{file_format.name} {year} for {station.name or place}",
        station=station,
        utc_offset_h=clock.utc_offset_h,
        late_h=placement.late_h,
        series=series,
        wind_height_m=(wind.height_m if wind else None) or record.usual_height_m,
        plane=record.plane,
    )


def describe_weather(table: Table, notices: list[str]) -> Description | None:
    """None if the table has no weather in it. The wind is that at the file's lowest height."""
    file_format = _format(table)
    if file_format is None:
        return None
    record = _record(table, file_format, notices)
    clock = read_clock(table, record, "UTC", notices)
    values = read_values(table, record, clock.step_s, None, notices)
    extras = {name: read_column(table, record, index, "output") for name, index in record.extras}
    series = {name: found for name, found in (values.series | extras).items() if not np.isnan(found).all()}
    station, wind = record.station, values.columns.get("wind_m_s")
    details: dict[str, Any] = {
        "station": station.name or None,
        "latitude": station.latitude,
        "longitude": station.longitude,
        "altitude_m": station.altitude_m,
        "utc_offset_h": clock.utc_offset_h,
        "wind_height_m": wind.height_m if wind else None,
        **(record.plane._asdict() if record.plane else {}),
        "noon_error_min": _noon_error_min(record, clock, series),
        "missing": {name: count for name, found in series.items() if (count := int(np.isnan(found).sum()))}
        or None,
    }
    if not record.typical:
        details |= {"first": record.stamps[0].isoformat(" "), "last": record.stamps[-1].isoformat(" ")}
    if record.unusable:
        notices.append("No simulation can run on this file: {}; {}.".format(*record.unusable))
    elif len(record.rows) * clock.step_s < 0.75 * HOURS * HOUR_S:
        notices.append("The weather is too short to simulate on, which takes a whole year.")
    means = {name: float(np.nanmean(found)) for name, found in series.items()}
    known = {name: value for name, value in details.items() if value is not None}
    return Description(file_format.name, len(record.rows), float(clock.step_s), means, known)


def _names_columns(assumed: Assumed) -> bool:
    return bool(assumed.wind_column or assumed.irradiance_column or assumed.temperature_column)


def _format(table: Table) -> Format | None:
    return find_format(table) or (
        GENERIC if _names_columns(table.assumed) or GENERIC.matches(table) else None
    )


def _record(table: Table, file_format: Format, notices: list[str]) -> Record:
    """What the file says, and over it what the user says of its place and its array."""
    record = file_format.read(table, notices)
    station, plane, assumed = record.station, record.plane, table.assumed
    if assumed.latitude is not None:
        station = station._replace(latitude=assumed.latitude)
    if assumed.longitude is not None:
        station = station._replace(longitude=assumed.longitude)
    if assumed.tilt_deg is not None or (plane and assumed.azimuth_deg is not None):
        tilt_deg = plane.tilt_deg if plane and assumed.tilt_deg is None else assumed.tilt_deg
        azimuth_deg = plane.azimuth_deg if plane and assumed.azimuth_deg is None else assumed.azimuth_deg
        plane = Plane(tilt_deg or 0.0, azimuth_deg)
    return replace(record, station=station, plane=plane)


def _noon_error_min(record: Record, clock: Clock, series: dict[str, Floats]) -> int | None:
    name, longitude = next((name for name in SUNSHINE if name in series), None), record.station.longitude
    if name is None or longitude is None or clock.utc_offset_h is None or clock.step_s > HOUR_S:
        return None
    if len(record.rows) * clock.step_s < MIN_NOON_CHECK_S:
        return None
    _, into_s = calendar(clock.starts_s + clock.step_s // 2)
    sunshine = np.where(into_s < 0, 0, np.nan_to_num(series[name]))
    return round(60 * noon_error_h(sunshine, np.maximum(into_s, 0) / HOUR_S, longitude, clock.utc_offset_h))
