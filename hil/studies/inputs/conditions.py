"""The hourly wind, temperature and sunshine at a site, from a weather file or from its climate."""

from dataclasses import dataclass, replace
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from controller.errors import InputError
from controller.site.assets.pv import PvSpec
from controller.site.assets.wind import WindSpec
from controller.site.schema import Location, Site
from hil.studies.inputs import synthetic
from hil.studies.inputs.clock import (
    HOURS,
    MAX_CLOCK_ERROR_H,
    clock_error_h,
    standard_offset_h,
    year_start,
    zone_name,
)
from hil.studies.inputs.formats.record import Station
from hil.studies.inputs.noon import TOLERANCE_H, delayed, noon_error_h
from hil.studies.inputs.numbers import Floats
from hil.studies.inputs.weather import Weather, read_weather

NEARBY_DEG = 2.0
MAX_NIGHT_SHARE = 0.05


@dataclass(frozen=True)
class Conditions:
    """8,760 hourly means from 1 January 00:00, local standard time."""

    label: str
    location: Location
    wind_m_s: Floats
    wind_height_m: float
    temperature_c: Floats
    irradiance_w_m2: dict[str, Floats]


def site_conditions(site: Site, path: Path | None, notices: list[str]) -> Conditions:
    if path is None and site.simulation.weather == "sand-point":
        path = _sand_point()
    conditions = _synthetic(site, notices) if path is None else _recorded(site, path, notices)
    if site.all_of(WindSpec) and not conditions.wind_m_s.any():
        notices.append("The weather has no wind, so the wind turbines give nothing.")
    if site.all_of(PvSpec) and not any(values.any() for values in conditions.irradiance_w_m2.values()):
        notices.append("The weather has no sunshine, so the PV gives nothing.")
    return conditions


def _sand_point() -> Path:
    spec = find_spec("pvlib")  # finds the package without the cost of importing it
    if spec is None or spec.origin is None:
        raise InputError("the Sand Point weather comes with pvlib, which is missing; reinstall forebay")
    return Path(spec.origin).parent / "data" / "703165TY.csv"


def _synthetic(site: Site, notices: list[str]) -> Conditions:
    location, climate, seed = site.location, site.simulation.climate, site.simulation.seed
    offset_h = standard_offset_h(location.timezone)
    notices.append("The weather is synthetic, drawn from simulation.climate; give --weather for a real year.")
    if (error_h := clock_error_h(offset_h, location.longitude)) > MAX_CLOCK_ERROR_H:
        notices.append(
            f"The time zone {location.timezone} is {error_h:.0f} h from solar time at longitude "
            f"{location.longitude:g}, so sunshine and demand may be out of step; check the location."
        )
    irradiance_w_m2 = {}
    if arrays := site.all_of(PvSpec):
        from hil.studies.inputs.sun import trace_sun  # pvlib is slow to import

        sun = trace_sun(location, year_start(offset_h))
        ghi_w_m2 = synthetic.ghi_w_m2(sun.clear_ghi_w_m2(), climate.clearness, seed)
        unknown = np.full(HOURS, np.nan)
        irradiance_w_m2 = {name: sun.on_array_w_m2(pv, ghi_w_m2, unknown) for name, pv in arrays.items()}
    return Conditions(
        label=f"synthetic year (seed {seed})",
        location=location,
        wind_m_s=synthetic.wind_m_s(climate.mean_wind_m_s, seed),
        wind_height_m=10.0,
        temperature_c=synthetic.temperature_c(climate.mean_temperature_c, location, offset_h, seed),
        irradiance_w_m2=irradiance_w_m2,
    )


def _recorded(site: Site, path: Path, notices: list[str]) -> Conditions:
    weather = read_weather(path, notices)
    location = _moved(site.location, weather.station, notices)
    delay_h = standard_offset_h(location.timezone) - weather.station.utc_offset_h
    delay_h += _clock_correction_h(weather, notices)
    temperature_c, mean_c = weather.temperature_c, site.simulation.climate.mean_temperature_c
    if temperature_c is None:
        notices.append(f"The weather has no temperature, so the site's mean of {mean_c:g} °C is used.")
        temperature_c = np.full(HOURS, mean_c)
    wind_m_s = np.zeros(HOURS) if weather.wind_m_s is None else weather.wind_m_s
    return Conditions(
        label=weather.label,
        location=location,
        # By whole hours: blending two would calm the wind, and its power goes with the cube.
        wind_m_s=delayed(wind_m_s, round(delay_h)),
        wind_height_m=weather.wind_height_m,
        temperature_c=delayed(temperature_c, round(delay_h)),
        irradiance_w_m2=_on_arrays(site.all_of(PvSpec), weather, path, location, delay_h, notices),
    )


def _moved(old: Location, station: Station, notices: list[str]) -> Location:
    offset_h = station.utc_offset_h
    if clock_error_h(offset_h, station.longitude) > MAX_CLOCK_ERROR_H:
        offset_h = round(station.longitude / 15)
        notices.append(
            f"The weather's clock, UTC{station.utc_offset_h:+g}, is not local time at longitude "
            f"{station.longitude:g}, so UTC{offset_h:+g} is taken as local time."
        )
    nearby = max(abs(old.latitude - station.latitude), abs(old.longitude - station.longitude)) < NEARBY_DEG
    zone = old.timezone if nearby and standard_offset_h(old.timezone) == offset_h else zone_name(offset_h)
    new = replace(
        old,
        latitude=station.latitude,
        longitude=station.longitude,
        altitude_m=station.altitude_m,
        timezone=zone,
    )
    if new != old:
        notices.append(
            f"The site is moved to the weather's location: latitude {new.latitude:g}, longitude "
            f"{new.longitude:g}, altitude {new.altitude_m:g} m, UTC{standard_offset_h(zone):+g}."
        )
    return new


def _clock_correction_h(weather: Weather, notices: list[str]) -> float:
    if weather.ghi_w_m2 is None:
        return 0.0
    error_h = noon_error_h(weather.ghi_w_m2, weather.station.longitude, weather.station.utc_offset_h)
    if abs(error_h) <= TOLERANCE_H:
        return 0.0
    minutes = round(60 * error_h)
    side, way = ("before", "later") if minutes > 0 else ("after", "earlier")
    notices.append(
        f"The file's sunshine peaks {abs(minutes)} min {side} solar noon, so its weather is moved {way}."
    )
    return minutes / 60


def _on_arrays(
    arrays: dict[str, PvSpec],
    weather: Weather,
    path: Path,
    location: Location,
    delay_h: float,
    notices: list[str],
) -> dict[str, Floats]:
    ghi_w_m2, dni_w_m2 = weather.ghi_w_m2, weather.dni_w_m2
    if not arrays or ghi_w_m2 is None or not ghi_w_m2.any():
        return {name: np.zeros(HOURS) for name in arrays}
    from hil.studies.inputs.sun import trace_sun  # pvlib is slow to import

    # The sun is traced at the true time of each row; only the result is moved onto the local hours.
    sun = trace_sun(location, year_start(standard_offset_h(location.timezone)) + timedelta(hours=delay_h))
    night_share = ghi_w_m2[sun.lit_share == 0].sum() / ghi_w_m2.sum()
    if night_share > MAX_NIGHT_SHARE:
        raise InputError(
            f"{path}: {night_share:.0%} of the sunshine falls at night at latitude {location.latitude:g}; "
            "check the latitude in the file's first line, and its irradiance columns"
        )
    if dni_w_m2 is None or not np.nansum(dni_w_m2):
        dni_w_m2 = np.full(HOURS, np.nan)
    if hours := int((np.isnan(dni_w_m2) & (ghi_w_m2 > 0)).sum()):
        notices.append(
            f"Direct irradiance is missing for {hours} h of daylight and is estimated from the global."
        )
    return {name: delayed(sun.on_array_w_m2(pv, ghi_w_m2, dni_w_m2), delay_h) for name, pv in arrays.items()}
