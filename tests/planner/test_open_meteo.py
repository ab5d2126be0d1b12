"""Against a stand-in on loopback."""

import json
import threading
from contextlib import suppress
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
from structlog.testing import capture_logs

from controller.planner.open_meteo import FETCH_S, MAX_BYTES, OpenMeteo, fetch
from controller.site.assets.pv import PvSpec
from controller.site.assets.wind import WindSpec
from controller.site.loading import find_site, load_site

HOUR = 500_000
NOW_S = HOUR * 3600 + 600.0
IDEAL = {"losses": 0, "temperature_coefficient_per_c": 0}
# The hub sees twice the wind at 10 m, and gives 1 kW for each m/s.
TURBINE = {"power_curve": ((0, 0), (20, 20)), "hub_height_m": 40, "shear_exponent": 0.5}
ASSETS = {
    "wind": WindSpec(rated_kw=20, air_density_kg_m3=1.225, **TURBINE),
    "pv": PvSpec(peak_kw=10, tilt_deg=40, **IDEAL),
}
EXPECTED = {HOUR: (6, 5), HOUR + 1: (4, 2), HOUR + 2: (0, 0)}


def reply(wind_unit="m/s", **changes):
    hourly = {
        "time": [(HOUR + n) * 3600 for n in range(5)],
        "wind_speed_10m": [2, 4, 15, 0, None],  # 15 is a storm at the hub
        "temperature_2m": [5] * 5,
        "global_tilted_irradiance": [900, 500, 200, 0, 0],
    }
    units = {"wind_speed_10m": wind_unit, "temperature_2m": "°C", "global_tilted_irradiance": "W/m²"}
    return json.dumps({"hourly_units": units, "hourly": hourly | changes}).encode()


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.asked.append(dict(parse_qsl(urlsplit(self.path).query)))
        with suppress(OSError):
            self.wfile.write(f"HTTP/1.0 {server.status} X\r\nLocation: /elsewhere\r\n".encode())
            while server.trickle and not server.ending.wait(0.02):
                self.wfile.write(b"x")
            self.wfile.write(b"\r\n" + server.body)


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.asked, server.status, server.body, server.trickle = [], 200, reply(), False
        server.url, server.ending = f"http://127.0.0.1:{server.server_port}/v1/forecast", threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.ending.set()
        server.shutdown()


@pytest.fixture(scope="module")
def site():
    site = load_site(find_site("village"))
    return replace(site, assets=ASSETS, location=replace(site.location, latitude=55.0, longitude=-160.0))


def settled(forecast, utc_s=NOW_S, monotonic_s=0.0):
    forecast.weather(utc_s, monotonic_s)
    if forecast.thread:
        forecast.thread.join()
    return {hour: pytest.approx(kw, abs=1e-3) for hour, kw in forecast.weather(utc_s, monotonic_s).items()}


def test_weather_becomes_available_power(server, site, tmp_path):
    assert settled(OpenMeteo(site, server.url + "?models=gfs_seamless", 30, tmp_path)) == EXPECTED
    assert server.asked == [
        {"models": "gfs_seamless", "latitude": "55.0", "longitude": "-160.0", "tilt": "40", "azimuth": "0.0"}
        | {"forecast_days": "4", "wind_speed_unit": "ms", "timeformat": "unixtime"}
        | {"hourly": "wind_speed_10m,temperature_2m,global_tilted_irradiance"}
    ]


def test_each_plane_is_asked_for_once_and_counted_from_the_south(server, site):
    arrays = {f"pv{n}": PvSpec(peak_kw=10, azimuth_deg=deg, **IDEAL) for n, deg in enumerate([90, 90, None])}
    southern = replace(site, assets=arrays, location=replace(site.location, latitude=-30.0))
    assert fetch(southern, server.url, 30)[HOUR] == pytest.approx((0, 15))
    assert [float(each["azimuth"]) for each in server.asked] == [-180, -90]


def test_it_asks_every_three_hours_across_restarts_and_forgets_the_past(server, site, tmp_path):
    settled(OpenMeteo(site, server.url, 30, tmp_path))
    restarted = OpenMeteo(site, server.url, 30, tmp_path)
    assert settled(restarted, NOW_S + 3600) == {HOUR + 1: (4, 2), HOUR + 2: (0, 0)}
    assert settled(restarted, NOW_S + 1e8, 5) == {}  # a step of the clock
    assert len(server.asked) == 1
    settled(restarted, NOW_S + FETCH_S, FETCH_S - 3600)
    assert len(server.asked) == 2


def test_a_cache_that_is_damaged_or_for_another_plant_is_not_used(server, site, tmp_path):
    settled(OpenMeteo(site, server.url, 30, tmp_path))
    assert OpenMeteo(replace(site, assets={"pv": ASSETS["pv"]}), server.url, 30, tmp_path).hours == {}
    (tmp_path / "open-meteo.json").write_text("[")
    assert settled(OpenMeteo(site, server.url, 30, tmp_path)) == EXPECTED


@pytest.mark.parametrize(
    ("fault", "why"),
    [
        ({"status": 500}, "status 500"),
        ({"status": 302}, "status 302"),
        ({"trickle": True}, "too long"),
        ({"body": b"<html>"}, "JSONDecodeError"),
        ({"body": b"[]"}, "TypeError"),
        ({"body": reply() + b" " * MAX_BYTES}, "bytes"),
        ({"body": reply("km/h")}, "not in m/s"),
        ({"body": reply(wind_speed_10m=[float("nan")] * 5)}, "outside"),
        ({"body": reply(temperature_2m=[5])}, "shorter"),
        ({"body": reply(time=["2027-01-01T00:00"] * 5)}, "whole hour"),
        ({"body": reply(time=[n * 3600 for n in range(5)])}, "no coming hour"),
    ],
)
def test_a_bad_reply_is_logged_and_the_last_good_one_stays(server, site, tmp_path, fault, why):
    forecast = OpenMeteo(site, server.url, 30, tmp_path)
    settled(forecast)
    vars(server).update(fault)
    forecast.timeout_s = 0.3 if server.trickle else 30
    with capture_logs() as logs:
        assert settled(forecast, monotonic_s=FETCH_S) == EXPECTED
    assert [why in line["why"] for line in logs] == [True]
    assert len(server.asked) == 2
