import subprocess
import sys
from dataclasses import replace
from math import inf, nan
from statistics import correlation, fmean, pstdev

import pytest

from controller.errors import InputError
from controller.site.loading import load_site
from hil.studies.inputs.year import build_year


def with_simulation(site, **changes):
    return replace(site, simulation=replace(site.simulation, **changes))


@pytest.mark.parametrize("preset", ["village", "wind-hydro", "pv-hydro", "pv-wind-diesel"])
def test_every_preset_has_a_year_of_plain_floats(preset):
    site = load_site(preset)
    year = build_year(site)
    for series in (year.wind_m_s, year.temperature_c, year.demand_kw, *year.irradiance_w_m2.values()):
        assert len(series) == 8760
        assert all(type(value) is float and -50 < value < 1300 for value in series)
    assert fmean(year.demand_kw) == pytest.approx(site.simulation.demand.mean_kw)
    assert year.site == site
    assert "synthetic" in year.load_label
    assert ("synthetic" in year.weather_label) == (preset != "village")


def test_the_seed_decides_the_synthetic_year(site):
    year, other = build_year(site), build_year(with_simulation(site, seed=2))
    assert year == build_year(site)
    assert year.wind_m_s != other.wind_m_s
    assert year.irradiance_w_m2 != other.irradiance_w_m2
    assert year.demand_kw != other.demand_kw


def test_synthetic_wind_is_a_persistent_weibull(site):
    wind = build_year(site).wind_m_s
    assert fmean(wind) == pytest.approx(5)
    assert pstdev(wind) / 5 == pytest.approx(0.5227, abs=0.002)  # of shape 2
    assert correlation(wind[1:], wind[:-1]) == pytest.approx(0.92, abs=0.02)


@pytest.mark.parametrize("clearness", [0.1, 0.78])
def test_synthetic_sunshine_has_the_stated_clearness(site, clearness):
    cloudy, clear = (
        build_year(with_simulation(site, climate=replace(site.simulation.climate, clearness=share)))
        for share in (clearness, 1)
    )
    flat = clear.irradiance_w_m2["flat"]
    assert sum(cloudy.irradiance_w_m2["flat"]) / sum(flat) == pytest.approx(clearness)
    assert 900 < max(flat) < 1100
    assert not any(flat[::24])


@pytest.mark.parametrize("side", [1, -1])
def test_synthetic_seasons_follow_the_hemisphere(site, side):
    air = build_year(replace(site, location=replace(site.location, latitude=40 * side))).temperature_c
    assert fmean(air) == pytest.approx(18)
    assert side * (fmean(air[181 * 24 : 212 * 24]) - fmean(air[: 31 * 24])) > 10
    assert fmean(air[15::24]) - fmean(air[3::24]) == pytest.approx(8, abs=0.3)


def test_synthetic_demand_keeps_its_shape_and_varies_mildly(site):
    demand, shape = build_year(site, mean_load_kw=7).demand_kw, site.simulation.demand.daily_shape
    assert [fmean(demand[hour::24]) for hour in range(24)] == pytest.approx(
        [7 * s / fmean(shape) for s in shape]
    )
    assert 1.1 < max(demand[::24]) / min(demand[::24]) < 1.25


def test_a_calm_climate_and_a_wrong_zone_are_pointed_out(site):
    calm = with_simulation(site, climate=replace(site.simulation.climate, mean_wind_m_s=0))
    notices = " ".join(build_year(replace(calm, location=replace(site.location, longitude=-75))).notices)
    assert "no wind" in notices and "6 h from solar time" in notices


def test_a_finer_load_sets_the_step_and_is_scaled(site, write):
    load = write(["time,load_kw", *(f"{i // 4:02}:{i % 4 * 15:02},{i % 4}" for i in range(96))])
    year, hourly = build_year(site, load=load, mean_load_kw=3), build_year(site)
    assert (year.step_s, year.demand_kw) == (900, [0, 2, 4, 6] * 8760)
    assert year.wind_m_s[::4] == year.wind_m_s[3::4] == hourly.wind_m_s
    assert year.irradiance_w_m2["pv"][1::4] == hourly.irradiance_w_m2["pv"]
    assert year.load_label == "data.csv, scaled to a mean of 3 kW"


@pytest.mark.parametrize("mean_kw", [-1, nan, inf, 1e300])
def test_an_impossible_mean_is_refused(site, mean_kw):
    with pytest.raises(InputError, match="--mean-load-kw"):
        build_year(site, mean_load_kw=mean_kw)


def test_no_demand_cannot_be_scaled_up(site, write):
    assert not any(build_year(site, mean_load_kw=0).demand_kw)
    with pytest.raises(InputError, match="0 throughout"):
        build_year(site, load=write(["0"] * 24), mean_load_kw=1)


def test_a_site_without_pv_never_imports_pvlib():
    code = (
        "import sys; from controller.site.loading import load_site; "
        "from hil.studies.inputs.year import build_year; "
        "build_year(load_site('wind-hydro', ['simulation.weather=sand-point'])); "
        "print({'pvlib', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
