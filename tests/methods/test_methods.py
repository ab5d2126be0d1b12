from dataclasses import replace
from math import hypot, isfinite

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from controller.errors import InputError
from controller.physics.hydraulics import turbine_power_kw
from controller.site.loading import load_site
from hil.cli.methods_view import print_methods
from hil.studies.methods import hand_methods
from hil.studies.methods.polar import read_polar
from hil.studies.methods.uncertainty import turbine_sensitivities

WATER = ["Flow", "Tank", "Pump"]
TITLES = {
    "wind-hydro": ["Target", *WATER, "Bridging", "Uncertainty"],
    "pv-hydro": ["Target", *WATER, "Bridging", "PV", "Uncertainty"],
    "village": ["Target", *WATER, "Bridging", "PV", "Uncertainty"],
    "pv-wind-diesel": ["Target", "Bridging", "PV", "Uncertainty"],
    "farm": ["Target", "Bridging", "PV", "Rotor", "Uncertainty"],
    "firm-power": ["Target", "Firm-power", *WATER, "Bridging", "Uncertainty"],
}


def assert_finite(methods):
    assert all(method.steps for method in methods)
    assert all(isfinite(step.value) for method in methods for step in method.steps)


@pytest.mark.parametrize("preset", TITLES)
def test_each_preset_gets_its_own_methods_within_80_columns(steady_year, capsys, preset):
    methods = hand_methods(steady_year(preset))
    assert [method.title.split()[0] for method in methods] == TITLES[preset]
    print_methods(methods)
    out = capsys.readouterr().out
    assert max(map(len, out.splitlines())) <= 80
    assert all(step.working in " ".join(out.split()) for method in methods for step in method.steps)


@pytest.mark.parametrize("preset", TITLES)
def test_no_demand_wind_or_sun(steady_year, preset):
    year = steady_year(preset, demand_kw=0.0, wind_m_s=0.0, sun_w_m2=0.0)
    assert_finite(hand_methods(year))


@pytest.mark.parametrize("preset", TITLES)
def test_every_setting_at_its_bounds(steady_year, polar_file, preset):
    year, blade = steady_year(preset), read_polar(polar_file)

    @settings(max_examples=15, suppress_health_check=list(HealthCheck))
    @given(st.data())
    def check(data):
        assets = {}
        for name, spec in year.site.assets.items():
            keys = [key for key in BOUNDS if vars(spec).get(key) is not None]
            assets[name] = replace(spec, **{key: data.draw(st.sampled_from(BOUNDS[key])) for key in keys})
        site = replace(year.site, assets=assets)
        assert_finite(hand_methods(replace(year, site=site), blade))

    check()


BOUNDS = dict.fromkeys(
    ("rated_kw", "peak_kw", "volume_m3", "capacity_kwh", "swept_area_m2", "cable_m"), (1e-3, 1e9)
)
BOUNDS |= {"head_m": (0.1, 2000), "length_m": (0.1, 1e5), "diameter_m": (0.1, 20), "chord_m": (0.01, 20)}
BOUNDS |= {"efficiency": (0.01, 1), "current_m_s": (0, 8), "height_m": (0.1, 500)}


def test_a_plant_with_only_a_battery_and_a_generator(steady_year):
    year = steady_year("pv-wind-diesel")
    assets = {name: year.site.assets[name] for name in ("battery", "genset", "homes")}
    methods = hand_methods(replace(year, site=replace(year.site, assets=assets)))
    assert [method.title for method in methods] == ["Bridging battery (battery)"]


def test_the_tank_for_a_days_shortfall(steady_year, worked):
    year = replace(steady_year("wind-hydro", wind_m_s=0.0), demand_kw=[1.0] * 24 + [50.0] * 24)
    tank = worked(year, "Tank")
    assert tank["Water for the worst"] == approx(24 * tank["Water for an hour"])
    assert tank["Water for the mean"] == approx(12 * (1 + 9.68) / 9.68 * tank["Water for an hour"])
    assert "0 kW at best" in worked(year, "Pump").notes


def test_no_flow_is_given_for_a_power_that_the_pipe_cannot_deliver(steady_year, worked):
    flow = worked(steady_year("wind-hydro", "assets.turbine.rated_kw=15"), "Flow")
    assert len(flow.all("Flow Q")) == 3
    assert "tank empty, no flow gives over 14.27 kW" in flow.notes


def test_a_cold_site_and_a_long_cable(steady_year, worked):
    year = steady_year("pv-hydro", "assets.pv.inverter_max_v=250", "assets.pv.cable_m=60", air_c=-30.0)
    string = worked(year, "PV string")
    assert string["Greatest voltage"] == approx(258.6, abs=0.05)
    assert string["Most panels"] == 4
    assert "exceed the inverter's 250 V" in string.notes and "6.099 mm²" in string.notes


def test_a_string_is_described_wholly_or_not_at_all(steady_year, worked):
    assert "panels_in_series" in worked(steady_year("village"), "PV string").notes
    with pytest.raises(InputError, match="add panels_in_series, panel_w, panel_isc_a"):
        load_site("village", ["assets.pv.panel_voc_v=45"])


def test_a_dry_season_and_a_small_turbine_cannot_hold_firm_power(steady_year, worked):
    year = steady_year("firm-power", "assets.turbine.rated_kw=15", wind_m_s=0.0)
    firm = worked(replace(year, river_m3_s=[0.05] * 24 + [1.0] * 24), "Firm")
    assert firm["Mean inflow"] == approx(0.055)
    assert "Hydro gives 15 kW" in firm.notes and "cannot hold N" in firm.notes


@pytest.mark.parametrize(("wind_m_s", "per_cent"), [(6.0, 15.0125), (15.0, 0)])
def test_wind_errors_are_cubed_only_below_the_rating(steady_year, worked, wind_m_s, per_cent):
    assert worked(steady_year("wind-hydro", wind_m_s=wind_m_s), "Uncertainty")["Wind"] == approx(per_cent)


def test_independent_errors_add_in_squares(steady_year, worked):
    year = steady_year("pv-wind-diesel", "assets.wind.air_density_kg_m3=1.225", sun_w_m2=400.0)
    pv_kwh, wind_kwh = 8760 * 4.5, 8760 * 0.0005 * 1.225 * 12.6 * 0.35 * 8**3
    p90_kwh = pv_kwh + wind_kwh - 1.282 * hypot(0.05 * pv_kwh, 0.150125 * wind_kwh)
    assert worked(year, "Uncertainty")["Energy exceeded"] == approx(p90_kwh)


def test_a_turbines_sensitivities_are_the_slopes_of_its_equation():
    base, *moved = (
        turbine_power_kw(0.112 * q, 12 * h, 77.5, 0.8) for q, h in ((1, 1), (1, 1.0001), (1.0001, 1))
    )
    assert turbine_sensitivities(0.112, 12, 77.5) == approx(
        [(kw / base - 1) / 0.0001 for kw in moved], rel=0.001
    )
