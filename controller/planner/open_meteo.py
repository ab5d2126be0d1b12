"""An optional forecast from Open-Meteo, as the wind and PV power available in each coming hour."""

import hashlib
import json
import socket
import threading
import time
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from math import isfinite
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import structlog

from controller.physics.wind import shear_factor
from controller.runtime.files import write_whole
from controller.site.assets.pv import PvSpec
from controller.site.assets.wind import WindSpec
from controller.site.schema import Site

Weather = dict[int, tuple[float, float]]  # by UTC hour number: wind and PV, in kW
Plane = tuple[float, float]  # tilt and azimuth, as Open-Meteo counts them

CACHE_NAME = "open-meteo.json"
VERSION = 1
FETCH_S = 3 * 3600.0
MAX_BYTES = 200_000
DAYS = 4  # from the last midnight in UTC
WIND_HEIGHT_M = 10.0
# Each with its unit and its credible range.
VARIABLES = {
    "wind_speed_10m": ("m/s", 0, 120),
    "temperature_2m": ("°C", -95, 65),
    "global_tilted_irradiance": ("W/m²", -20, 2000),
}
BAD_DATA = (OSError, HTTPException, ValueError, KeyError, TypeError, OverflowError, RecursionError)


class OpenMeteo:
    def __init__(self, site: Site, url: str, timeout_s: float, folder: Path) -> None:
        self.site, self.url, self.timeout_s = site, url, timeout_s
        self.path = folder / CACHE_NAME
        plant = (VERSION, url, site.location, site.all_of(WindSpec), site.all_of(PvSpec))
        self.key = hashlib.sha256(repr(plant).encode()).hexdigest()
        self.asked_utc_s, self.hours = self._read_cache()
        self.next_fetch_s: float | None = None
        self.thread: threading.Thread | None = None

    def weather(self, utc_s: float, monotonic_s: float) -> Weather:
        """What is known of this hour and later ones. It never waits: a fetch that is due runs beside it."""
        known = {hour: powers for hour, powers in self.hours.items() if hour >= utc_s // 3600}
        if self.next_fetch_s is None:
            age_s = utc_s - self.asked_utc_s
            self.next_fetch_s = monotonic_s + (FETCH_S - age_s if age_s >= 0 else 0)
        if monotonic_s >= self.next_fetch_s and not (self.thread and self.thread.is_alive()):
            self.next_fetch_s = monotonic_s + FETCH_S
            self.thread = threading.Thread(target=self._refresh, args=[utc_s], daemon=True)
            self.thread.start()
        return known

    def _refresh(self, utc_s: float) -> None:
        self.asked_utc_s = utc_s
        self._write_cache()  # first, so that a planner that keeps dying does not keep asking
        try:
            hours = fetch(self.site, self.url, self.timeout_s)
            if not any(hour >= utc_s // 3600 for hour in hours):
                raise ValueError("it covers no coming hour")
        except BAD_DATA as error:
            why = f"{type(error).__name__}: {error}"
            structlog.get_logger().warning("No usable forecast came from Open-Meteo.", why=why)
            return
        self.hours = hours
        self._write_cache()

    def _write_cache(self) -> None:
        rows = [[hour, *powers] for hour, powers in self.hours.items()]
        content = {"key": self.key, "asked_utc_s": self.asked_utc_s, "hours": rows}
        try:
            write_whole(self.path, json.dumps(content).encode())
        except OSError as error:
            structlog.get_logger().warning("The forecast was not saved.", why=str(error))

    def _read_cache(self) -> tuple[float, Weather]:
        try:
            content = json.loads(self.path.read_bytes())
            if content["key"] == self.key:
                hours = {int(hour): (float(wind), float(pv)) for hour, wind, pv in content["hours"]}
                if not all(isfinite(kw) and kw >= 0 for powers in hours.values() for kw in powers):
                    raise ValueError("it holds an impossible power")
                return float(content["asked_utc_s"]), hours
        except FileNotFoundError:
            pass
        except BAD_DATA as error:
            structlog.get_logger().warning("The saved forecast cannot be read.", why=str(error))
        return 0.0, {}


def fetch(site: Site, url: str, timeout_s: float) -> Weather:
    """One request for each plane that has an array, all within `timeout_s`."""
    deadline_s, location = time.monotonic() + timeout_s, site.location
    arrays = [(array, _plane(array, location.latitude)) for array in site.all_of(PvSpec).values()]
    tables = {}
    for tilt, azimuth in sorted({plane for _, plane in arrays}) or [(0.0, 0.0)]:
        query = {"latitude": location.latitude, "longitude": location.longitude, "tilt": tilt}
        query |= {"azimuth": azimuth, "forecast_days": DAYS}
        formats = {"hourly": ",".join(VARIABLES), "wind_speed_unit": "ms", "timeformat": "unixtime"}
        tables[tilt, azimuth] = _table(_get(url, f"{urlencode(query)}&{urlencode(formats)}", deadline_s))

    first, *_ = tables.values()
    weather = {}
    for hour in first:
        if all(hour in table and hour + 1 in table for table in tables.values()):
            # Wind and temperature hold at the instant; irradiance is the mean of the hour before its time.
            winds_m_s, airs_c, _ = zip(first[hour], first[hour + 1], strict=True)
            wind_kw = sum(_wind_kw(site, wind_m_s) for wind_m_s in winds_m_s) / 2
            pv_kw = sum(
                array.power_kw(max(0.0, tables[plane][hour + 1][2]), sum(airs_c) / 2)
                for array, plane in arrays
            )
            weather[hour] = (wind_kw, float(pv_kw))
    return weather


def _plane(array: PvSpec, latitude: float) -> Plane:
    """Open-Meteo counts from the south in both hemispheres, and east is -90."""
    equator_deg = 180.0 if latitude >= 0 else 0.0
    return array.tilt_deg, (equator_deg if array.azimuth_deg is None else array.azimuth_deg) - 180


def _wind_kw(site: Site, wind_m_s: float) -> float:
    total_kw = 0.0
    for turbine in site.all_of(WindSpec).values():
        hub_m_s = wind_m_s * shear_factor(WIND_HEIGHT_M, turbine.hub_height_m, turbine.shear_exponent)
        if hub_m_s <= turbine.cut_out_m_s:
            total_kw += turbine.power_kw(hub_m_s, turbine.density_kg_m3(site.location.altitude_m))
    return total_kw


def _table(body: bytes) -> dict[int, list[float]]:
    """The variables by hour number. A time with a gap is left out."""
    reply = json.loads(body)
    for name, (unit, low, high) in VARIABLES.items():
        if reply["hourly_units"][name] != unit:
            raise ValueError(f"{name} is not in {unit}")
        if not all(value is None or low <= value <= high for value in reply["hourly"][name]):
            raise ValueError(f"{name} is outside {low} to {high} {unit}")
    table = {}
    for time_s, *values in zip(*(reply["hourly"][name] for name in ("time", *VARIABLES)), strict=True):
        if not isinstance(time_s, int) or time_s % 3600:
            raise ValueError("a time is not a whole hour in Unix seconds")
        if None not in values:
            table[time_s // 3600] = values
    return table


def _get(url: str, query: str, deadline_s: float) -> bytes:
    """It follows no redirect and uses no proxy: only the host in the site file is contacted."""
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError("open_meteo_url is not an http or https address")
    connect = HTTPSConnection if parts.scheme == "https" else HTTPConnection
    with closing(connect(parts.netloc, timeout=max(0.001, deadline_s - time.monotonic()))) as connection:
        connection.connect()
        # A socket's timeout starts again with every byte, so a trickle has to be cut off.
        cutter = threading.Timer(deadline_s - time.monotonic(), _cut, [connection.sock])
        cutter.start()
        try:
            connection.request("GET", f"{parts.path or '/'}?{'&'.join(filter(None, [parts.query, query]))}")
            with connection.getresponse() as response:
                body = response.read(MAX_BYTES + 1)
        finally:
            cutter.cancel()
            if time.monotonic() >= deadline_s:
                raise TimeoutError("the reply took too long")
    if response.status != 200:
        raise ValueError(f"HTTP status {response.status}")
    if len(body) > MAX_BYTES:
        raise ValueError(f"the reply is over {MAX_BYTES} bytes")
    return body


def _cut(end: socket.socket) -> None:
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
