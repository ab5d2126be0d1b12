"""Tables of any clock, step and length, made into the simulated year."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from statistics import fmean
from zoneinfo import ZoneInfo

import pytest

from controller.errors import InputError
from hil.studies.inputs.year import build_year

HOURS_OF_DAY = list(range(24)) * 365


def times(start="2023-01-01", count=8760, step_h=1):
    return [datetime.fromisoformat(start) + timedelta(hours=step_h * index) for index in range(count)]


def says(year, text):
    return any(text in notice for notice in year.notices)


@pytest.fixture
def year_of(site, write):
    """The wind tells the hour of the day, unless a test says otherwise."""

    def build(stamps, *options, wind=lambda stamp: stamp.hour, names="wind (m/s)"):
        lines = [f"time,{names}", *(f"{stamp},{wind(stamp)}" for stamp in stamps)]
        return build_year(site, write(lines), assume=options)

    return build


@pytest.fixture(scope="module")
def sunshine(epw):
    """Global irradiance for the hours that begin at UTC+1, at 40° N and 15° E."""
    return [float(line.split(",")[13]) for line in epw()[8:]]


@pytest.mark.parametrize(("option", "first"), [("stamp=begin", 0), ("stamp=end", 1), ("timezone=UTC-2", 21)])
def test_the_clock_can_be_given(year_of, option, first):
    assert year_of(times(), option).wind_m_s[:2] == [first, first + 1]


@pytest.mark.parametrize("options", [[], ["timezone=Europe/Rome"]])
def test_daylight_saving_is_undone(site, write, options):
    local = (
        (stamp - timedelta(hours=1)).replace(tzinfo=UTC).astimezone(ZoneInfo("Europe/Rome"))
        for stamp in times()
    )
    lines = ["time,wind", *(f"{stamp:%F %H:%M},{index % 24 / 2}" for index, stamp in enumerate(local))]
    assert build_year(site, write(lines), assume=options).wind_m_s == [hour / 2 for hour in HOURS_OF_DAY]


def test_the_most_ordinary_year_is_chosen_unless_one_is_given(year_of):
    stamps, winds = times("2021-01-01", 3 * 2920, 3), {2021: 3, 2022: 9, 2023: 5}
    year = year_of(stamps, wind=lambda stamp: winds[stamp.year])
    assert set(year.wind_m_s) == {5} and says(year, "2023 is used") and says(year, "weather.year=")
    assert set(year_of(stamps, "year=2022", wind=lambda stamp: winds[stamp.year]).wind_m_s) == {9}
    with pytest.raises(InputError, match="no weather for 2019; choose one of 2021, 2022, 2023"):
        year_of(stamps, "year=2019")


def test_a_record_over_new_year_gives_its_first_365_days(year_of):
    year = year_of(times("2021-07-01", 24 * 400), wind=lambda stamp: stamp.year - 2020)
    assert year.wind_m_s == [2] * 24 * 181 + [1] * 24 * 184


def test_fine_steps_are_averaged_in_any_order(year_of):
    stamps = times(count=2 * 8760, step_h=0.5)
    year = year_of(stamps[::-1] + stamps[:3], wind=lambda stamp: stamp.hour + stamp.minute / 30)
    assert year.wind_m_s == [hour + 0.5 for hour in HOURS_OF_DAY]
    assert says(year, "averaged") and says(year, "repeat an earlier row are left out (3)")


def test_daily_weather_is_refused(year_of):
    with pytest.raises(InputError, match="a step of 24 h"):
        year_of(times(count=365, step_h=24))


def test_the_wind_nearest_the_hub_is_used(site, write):
    tall = replace(site, assets=site.assets | {"wind": replace(site.assets["wind"], hub_height_m=40)})
    path = write(["wind 10 m,wind 50 m,wind 100 m", *["4.5,6.5,7.5"] * 8760])
    year = build_year(tall, path)
    assert (year.wind_height_m, set(year.wind_m_s)) == (50, {6.5})
    assert set(build_year(tall, path, assume=["wind_height_m=100"]).wind_m_s) == {7.5}


def test_the_noon_check_yields_to_the_user(site, write, sunshine):
    path = write(["ghi (W/m2)", *map(str, sunshine[2:] + sunshine[:2])])

    def flat(*options):
        year = build_year(site, path, assume=["latitude=40", "longitude=15", *options])
        return fmean(year.irradiance_w_m2["flat"][9::24]) / fmean(year.irradiance_w_m2["flat"][14::24])

    assert flat() == pytest.approx(1, abs=0.01)
    assert flat("timezone=UTC-1") == pytest.approx(1, abs=0.01)
    assert flat("noon_check=no") == flat("stamp=begin") > 2


def test_irradiance_on_one_plane_is_carried_to_the_others(site, write, sunshine):
    place = ["latitude=40", "longitude=15"]
    known = build_year(site, write(["ghi (W/m2)", *map(str, sunshine)]), assume=place).irradiance_w_m2
    path = write(["poa (W/m2)", *map(str, known["pv"])])
    found = build_year(site, path, assume=[*place, f"tilt_deg={site.assets['pv'].tilt_deg}"]).irradiance_w_m2
    assert found["pv"] == pytest.approx(known["pv"])
    for name in ("flat", "east"):
        assert fmean(found[name]) == pytest.approx(fmean(known[name]), rel=0.02)
    undescribed = build_year(site, path, assume=place)
    assert undescribed.irradiance_w_m2["flat"] == pytest.approx(known["pv"]) and says(undescribed, "tilt_deg")
