"""Real files, against means and irradiance computed with pvlib's own readers."""

from statistics import fmean

import pvlib
import pytest

from controller.errors import InputError
from controller.site.loading import load_site
from hil.studies.inputs.year import build_year


@pytest.mark.parametrize(
    ("name", "ghi_w_m2", "wind_m_s", "temperature_c", "shifted"),
    [
        ("tmy3_sand_point_alaska.csv", 94.662, 5.0720, 4.421, False),
        ("epw_santiago_tmyx.epw", 218.067, 2.8575, 15.048, False),
        ("epw_sicily_pvgis.epw", 203.807, 2.5232, 18.010, True),
    ],
)
def test_weather_means(public_year, shared_data, name, ghi_w_m2, wind_m_s, temperature_c, shifted):
    year = public_year(shared_data / name)
    means = [fmean(year.irradiance_w_m2["flat"]), fmean(year.wind_m_s), fmean(year.temperature_c)]
    assert means == pytest.approx([ghi_w_m2, wind_m_s, temperature_c], abs=1e-3)
    assert any("solar noon" in notice for notice in year.notices) == shifted


def test_the_shifted_file_ends_up_centred_on_solar_noon(public_year, shared_data):
    sun = public_year(shared_data / "epw_sicily_pvgis.epw").irradiance_w_m2
    centre_h = sum(value * (hour % 24 + 0.5) for hour, value in enumerate(sun["flat"])) / sum(sun["flat"])
    assert centre_h == pytest.approx(12 + (15 - 14.561) / 15, abs=5 / 60)
    assert fmean(sun["east"]) == pytest.approx(fmean(sun["west"]), rel=0.03)


def test_the_village_array_agrees_with_plain_pvlib(shared_data):
    data, station = pvlib.iotools.read_tmy3(shared_data / "tmy3_sand_point_alaska.csv", coerce_year=2025)
    data = data.shift(-30, freq="min")
    sun = pvlib.solarposition.get_solarposition(data.index, station["latitude"], station["longitude"])
    expected = pvlib.irradiance.get_total_irradiance(
        *(40, 180, sun.apparent_zenith, sun.azimuth, data.dni, data.ghi, data.dhi),
        dni_extra=pvlib.irradiance.get_extra_radiation(data.index.day_of_year.to_numpy()),
        albedo=0.2,
        model="haydavies",
    ).poa_global
    found = build_year(load_site("village")).irradiance_w_m2["pv"]
    assert fmean(found) == pytest.approx(expected.mean(), rel=0.01)
    assert (expected - found).abs().mean() < 2


def test_the_built_in_year_is_the_public_one(shared_data):
    village = load_site("village")
    assert build_year(village) == build_year(village, shared_data / "tmy3_sand_point_alaska.csv")


@pytest.mark.parametrize(
    ("name", "skip", "column", "mean_kw"),
    [("load_ouessant_2016.csv", 2, 1, 773.399), ("load_single_column_8760.csv", 0, 0, 1.0094)],
)
def test_loads_map_one_to_one(sunless, shared_data, name, skip, column, mean_kw):
    path = shared_data / name
    demand = build_year(sunless, load=path).demand_kw
    assert demand == [float(line.split(",")[column]) for line in path.read_text().splitlines()[skip:]]
    assert fmean(demand) == pytest.approx(mean_kw, rel=1e-4)


@pytest.mark.parametrize(
    ("option", "name"),
    [
        ("load", "pvgis_tmy_sicily.csv"),
        ("load", "nasa_power_bhubaneswar_2025.csv"),
        ("load", "ninja_pv_cyprus.csv"),
        ("load", "nsrdb_rome_2008.csv"),
        ("load", "minute_midc_cloudy_20181014.txt"),
        ("load", "river_small_catchment_daily.csv"),
        ("load", "turbine_bergey_excel10.csv"),
        ("weather", "river_small_catchment_daily.csv"),
        ("weather", "turbine_bergey_excel10.csv"),
        ("weather", "load_el_espino_2017h1.xls"),
    ],
)
def test_a_file_of_another_kind_is_refused(sunless, shared_data, name, option):
    with pytest.raises(InputError, match=name):
        build_year(sunless, **{option: shared_data / name})
