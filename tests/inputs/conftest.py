from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from math import cos, pi, radians, sin

import pytest

from controller.site.loading import load_site
from hil.studies.inputs.year import build_year

TMY3_HEAD = [
    '000001,"TEST ISLAND",XX,1.0,40.0,15.0,120',
    "Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),DNI (W/m^2),Dry-bulb (C),Wspd (m/s),Alb (unitless)",
]
EPW_HEAD = [
    "LOCATION,Test Island,-,XXX,made up,0,{latitude},{longitude},{offset_h},120",
    "DESIGN CONDITIONS,0",
    "TYPICAL/EXTREME PERIODS,0",
    "GROUND TEMPERATURES,0",
    "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0",
    "COMMENTS 1",
    "COMMENTS 2",
    "DATA PERIODS,1,1,Data,Sunday,1/1,12/31",
]


def clear_hours(latitude=40, solar_minus_clock_h=0, leap=False):
    """Each hour's start, GHI, DNI, temperature and wind. Temperature tells the hour, and wind the month."""
    for hour in range(24 * (365 + leap)):
        start = datetime(2004 if leap else 2003, 1, 1) + timedelta(hours=hour)
        declination = radians(-23.44) * cos(2 * pi * (hour / 24 + 10) / 365)
        angle = radians(15 * (start.hour + 0.5 + solar_minus_clock_h - 12))
        up = sin(radians(latitude)) * sin(declination) + cos(radians(latitude)) * cos(declination) * cos(
            angle
        )
        yield start, round(900 * max(up, 0)), 750 if up > 0 else 0, start.hour + 0.5, start.month + 0.5


@cache
def tmy3_rows():
    return [
        f"{start:%m/%d}/{1990 + start.month % 5},{start.hour + 1:02}:00,{ghi},{dni},{air},{wind},0.2"
        for start, ghi, dni, air, wind in clear_hours()
    ]


@pytest.fixture
def tmy3():
    return TMY3_HEAD + tmy3_rows()


@pytest.fixture(scope="session")
def epw():
    @cache
    def lines(latitude=40, longitude=15, offset_h=1, early_h=0, leap=False):
        head = [line.format(latitude=latitude, longitude=longitude, offset_h=offset_h) for line in EPW_HEAD]
        return head + [
            f"{1990 + start.month % 5},{start.month},{start.day},{start.hour + 1},0,?,{air},0,0,0,0,0,0,"
            f"{ghi},{dni},0,0,0,0,0,0,{wind},0"
            for start, ghi, dni, air, wind in clear_hours(latitude, longitude / 15 - offset_h + early_h, leap)
        ]

    return lambda **options: list(lines(**options))  # a copy, as tests damage it


@pytest.fixture
def write(tmp_path):
    def to_file(lines, name="data.csv", encoding="utf-8", newline="\n"):
        path = tmp_path / name
        path.write_bytes((newline.join(lines) + newline).encode(encoding))
        return path

    return to_file


@pytest.fixture(scope="session")
def public_year(site):
    """The year that `site` makes of a public weather file. It is shared, so no test may change it."""
    return cache(lambda path: build_year(site, path))


@pytest.fixture(scope="session")
def sunless():
    """For tests that do not look at the sun, which is slow to trace."""
    return load_site("pv-wind-diesel", ["assets.pv=null"])


@pytest.fixture(scope="session")
def site():
    """Wind and PV in Italy, with a flat array as well, which must see exactly the global irradiance."""
    site = load_site("pv-wind-diesel")
    pv = site.assets["pv"]
    more = {
        "flat": replace(pv, tilt_deg=0),
        "east": replace(pv, azimuth_deg=90),
        "west": replace(pv, azimuth_deg=270),
    }
    return replace(site, assets=site.assets | more)
