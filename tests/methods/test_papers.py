"""The published numbers are those of docs/validation.md. tests/physics has the rest."""

from dataclasses import replace

import pytest
from pytest import approx

from controller.site.loading import load_site
from controller.site.review import review
from hil.studies.costs.appraisal import plant_costs
from hil.studies.inputs.year import build_year
from hil.studies.methods.battery import bridging
from hil.studies.methods.hydro import tank_diameter_m
from hil.studies.methods.ratings import pv_kw
from hil.studies.methods.rotor import system_efficiency

TABLE_1 = """\
Appliance,Power (W),Use time (h),Monthly days use
Lighting,200,6,30
Television,100,5,30
Refrigeration,300,10,30
Boiling,1000,0.1,30
Cooking,1500,0.5,30
Coffee machine,700,0.16,30
Washer,500,2,4
Iron machine,1000,1,10
Radio,20,5,30
Computer,40,5,30
Cellular,20,1,30
Standby,30,24,30
"""
FARM_AS_PUBLISHED = ("assets.pv.peak_kw=100", "assets.giromill.rated_kw=30", "assets.current.rated_kw=30")


@pytest.mark.parametrize(
    ("height_m", "diameter_m"), [(5, 10.13), (4.5, 10.68), (4, 11.33), (3.5, 12.11), (3, 13.08), (2.5, 14.33)]
)
def test_wind_hydro_tank_diameters(height_m, diameter_m):
    assert tank_diameter_m(403.2, height_m) == approx(diameter_m, abs=0.005)


def test_the_wind_hydro_preset_gives_the_papers_hydraulics(steady_year, worked):
    year = steady_year("wind-hydro", wind_m_s=15)
    flow, tank, pump = (worked(year, title) for title in ("Flow", "Tank", "Pump"))
    assert flow["Flow Q for 9.68 kW at 12 m"] == approx(0.112, abs=0.001)
    assert tank["Water for an hour"] == approx(403.2, rel=0.005)
    assert tank["Energy in this tank"] == approx(9.7, abs=0.01)
    assert pump["Lifting"] == approx(13.17, abs=0.02)
    assert pump["What a real pump"] == approx(17.8, abs=0.05)
    assert pump["Round trip"] == approx(54, abs=0.5)


def test_the_wind_hydro_battery():
    _, kwh, ah, amperes, rate_c = (step.value for step in bridging(13.1673, 15, 120).steps)
    assert (ah, amperes, rate_c) == approx((22.86, 109.73, 4.8), abs=0.005)
    # The paper recharges it with the whole 9.68 kW.
    assert (round(60 * kwh / 9.68), round(9.68 / kwh, 1)) == (17, 3.5)


def test_lead_acid_is_not_recharged_at_the_papers_rate(steady_year, worked):
    battery = worked(
        steady_year("wind-hydro", "assets.battery.max_charge_kw=9.68", demand_kw=13.1673), "Bridging"
    )
    assert battery.all("Recharge after one start, at 0.8229 kW") == [approx(6.62, abs=0.01)]
    assert "bear 1 C, not 4.8 C" in battery.notes


def test_the_wind_hydro_household(forebay, tmp_path):
    table = tmp_path / "home.csv"
    table.write_text(TABLE_1, encoding="utf-8")
    details = forebay("inspect", table, "--json").json["details"]
    assert (details["kwh_a_day_with_all_in_use"], details["kwh_a_month"]) == approx((8.702, 215.06))


def test_the_wind_hydro_preset_has_six_homes():
    assert 24 * load_site("wind-hydro").simulation.demand.mean_kw == approx(6 * 8.702, rel=0.001)


def test_the_wind_hydro_costs_add_to_less_than_the_papers_total():
    rows = {"wind": 2790 / 10, "lift-pump": 206 / 0.5, "pump": 650 / 10, "turbine": 884 / 9.68}
    rows |= {"reservoir": 1116 / (2 * 403.2), "battery": 165 / 2.743, "penstock": 500 / 15, "dump": 0}
    prices = ", ".join(f"{key}: {{capital: {each}}}" for key, each in rows.items())
    other = sum((132, 83, 50, 500, 500, 1000))  # Pi, monitor, analyser, wiring, stands, labour
    site = load_site("wind-hydro", [f"costs={{other_capital: {other}, prices: {{{prices}}}}}"])
    assert plant_costs(site, {}, 0)["capital"] == approx(8576)


def test_the_pv_hydro_string_and_cable(steady_year, worked):
    string = worked(steady_year("pv-hydro"), "PV string")
    assert (string["Coldest"], string["Hottest"]) == (-10, 45)
    assert string["Greatest voltage"] == approx(246.5, abs=0.05)
    assert string["Greatest current"] == approx(10.58, abs=0.005)
    assert string["Strings"] == approx(2)
    assert string["Resistance"] == approx(0.051, abs=0.001)
    assert string["Loss"] == approx(5.79, abs=0.01)
    assert string["As a share"] == approx(0.3, abs=0.01)


def test_the_pv_hydro_tank_and_its_pressure_sensor(steady_year, worked):
    tank = worked(steady_year("pv-hydro"), "Tank")
    assert tank["Diameter of this tank if 4 m"] == approx(10, abs=0.005)
    assert tank["Pressure"] == approx(39.24)


def test_the_farms_pv_area():
    assert pv_kw(469, 1230) == approx(99.9, abs=0.05)
    assert pv_kw(469) == approx(load_site("farm").assets["pv"].peak_kw, abs=0.05) == approx(81, abs=0.5)


def test_the_farms_rotors():
    assert (system_efficiency(0.37), system_efficiency(0.8)) == approx((0.334, 0.721), abs=0.0005)
    site = load_site("farm", FARM_AS_PUBLISHED)
    giromill, current = site.assets["giromill"], site.assets["current"]
    assert giromill.power_kw(8, 1.225) == approx(29.1, abs=0.05)
    assert replace(giromill, efficiency=0.344).power_kw(8, 1.225) == approx(30, abs=0.05)
    assert current.power_kw(2) == approx(29.7, abs=0.05)
    assert [each.asset for each in review(site) if each.rule == "betz_limit"] == ["current"]


def test_the_farms_target_rules_and_oversizing(steady_year, worked):
    rules = worked(steady_year("farm", *FARM_AS_PUBLISHED, demand_kw=70), "Target")
    assert rules["Target"] == approx(86.8, abs=0.05)
    assert rules["Renewable ratings"] == 160
    assert rules["Oversizing"] == approx(
        1.839 * 87 / rules["Target"], abs=0.0005
    )  # the paper rounds P* first
    assert rules["Least PV area"] == approx(501, abs=0.5)
    assert rules["Greatest wind"] == approx(278 * 43.4 / 29.1, abs=0.5)
    assert rules["Greatest hydrokinetic"] == approx(10.3 * 28.94 / 29.7, abs=0.01)
    assert [note for note in rules.method.notes if " kW is " in note] == [
        "Hydrokinetic of 30 kW is above P*/3, 28.94 kW."
    ]
    assert "Betz" in rules.notes


def test_the_farms_cost_indicator(steady_year, worked):
    """The paper lists no costs: its 1.00 €/W stands for 160,000 € in all."""
    free = ", ".join(
        f"{each}: {{capital: 0}}" for each in ("giromill", "current", "battery", "genset", "dump")
    )
    costs = f"costs={{currency: €, other_capital: 60000, prices: {{pv: {{capital: 1000}}, {free}}}}}"
    step = worked(steady_year("farm", *FARM_AS_PUBLISHED, costs), "Target").method.steps[-1]
    assert (step.value, step.unit) == (approx(1), "€/W")


def test_the_farms_battery_current(steady_year, worked):
    battery = worked(steady_year("farm", demand_kw=70), "Bridging")
    assert battery["Current at the mean"] == approx(3290, abs=5)
    assert "use a higher voltage" in battery.notes


@pytest.mark.parametrize(("wind_m_s", "wind_share"), [(0, 0), (8, 0.686), (15, 1)])
def test_firm_capacity_factors_add_to_one(steady_year, worked, wind_m_s, wind_share):
    firm = worked(steady_year("firm-power", "assets.wind.air_density_kg_m3=1.225", wind_m_s=wind_m_s), "Firm")
    assert firm["Capacity factor of wind"] == approx(wind_share)
    assert firm["Capacity factor of hydro"] == approx(1 - wind_share)
    assert firm["Capacity factor of the two"] == 0.5
    assert firm["Mean flow"] == approx((1 - wind_share) * 0.0861, abs=0.0001)
    assert firm.notes == ""  # so the river carries the turbine even in a calm


def test_the_farms_own_year_has_the_papers_mean(worked):
    assert worked(build_year(load_site("farm")), "Target")["Target"] == approx(1.1 * 78.9, abs=0.05)
