"""`forebay plan` against answers that are known without it."""

import random
from datetime import UTC, datetime, timedelta
from itertools import chain, product, repeat
from math import inf, pi, sin
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import pytest
from pytest import approx

from controller.physics.hydraulics import pump_flow_m3_s, turbine_flow_m3_s
from controller.planner.schedule import solve as solver
from controller.planner.schedule.problem import renewables
from controller.planner.schedule.program import Program
from controller.site.loading import load_site
from controller.site.presets import presets

HEADER = "time,demand_kw,pv_kw,wind_kw"
VILLAGE = "time,demand_kw,pv_kw,wind1_kw,wind2_kw"
SMALL = """
version: 1
name: Small
location: {latitude: 0, longitude: 0}
assets:
  pv: {type: pv, peak_kw: 10}
  genset: {type: generator, rated_kw: 4, min_kw: 2, start_cost_l: 0.3}
  homes: {type: feeder}
"""


@pytest.fixture
def plan(forebay, tmp_path):
    def run(site, header, rows, *options):
        path = tmp_path / "forecast.csv"
        path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
        outcome = forebay("plan", site, "--forecast", path, "--json", *options)
        assert outcome.code == 0, outcome.err
        return outcome.json

    return run


def powers(result, name):
    return [step["power_kw"][name] for step in result["steps"]]


@pytest.mark.parametrize("seed", range(8))
def test_pv_wind_diesel_equals_the_known_optimum(plan, seed):
    draw, step_h = random.Random(seed).uniform, (1, 0.5, 0.25)[seed % 3]
    rows = [
        (n * step_h, *(round(draw(*span), 2) for span in ((1.5, 15), (0, 9), (0, 3.5)))) for n in range(24)
    ]
    result = plan("pv-wind-diesel", HEADER, rows)
    known = [
        0 if pv + wind >= demand - 1e-9 else max(1.5, demand - pv - wind) for _, demand, pv, wind in rows
    ]
    assert powers(result, "genset") == approx(known, abs=1e-5)
    assert result["fuel_l"] == approx(sum(step_h * (1.2 + 0.25 * kw) for kw in known if kw), abs=1e-5)
    assert result["optimal"] and result["unserved_kwh"] == 0 and not any(powers(result, "battery"))


def brute_force(rows, moves, first, low, high):
    """The least cost over every sequence of a store's moves, each (kW into the bus, change of level)."""
    best = inf
    for sequence in product(moves, repeat=len(rows)):
        level, costs = first, {False: 0.0, True: inf}  # by whether the generator runs
        for (_, demand, pv), (kw, change) in zip(rows, sequence, strict=True):
            level, need = level + change, demand - kw
            if not low <= level <= high:
                break
            on = 0.32 + 0.25 * max(2, need - pv) if need >= 2 and need - pv <= 4 else inf
            costs = {
                False: min(costs.values()) if 0 <= need <= pv else inf,
                True: on + min(costs[True], costs[False] + 0.3),
            }
        else:
            best = min(best, *costs.values()) if level >= first - 1e-9 else best
    return best


def small_case(plan, tmp_path, seed, assets):
    draw = random.Random(seed)
    rows = [(hour, draw.randint(2, 4), draw.choice([0, 0, 1, 7])) for hour in range(5)]
    (tmp_path / "site.yaml").write_text(SMALL + assets)
    result = plan(tmp_path / "site.yaml", "time,demand_kw,pv_kw", rows)
    return rows, result["fuel_l"] + result["start_cost_l"]


@pytest.mark.parametrize("seed", range(5))
def test_a_battery_equals_brute_force(plan, tmp_path, seed):
    # Without losses and with whole numbers, some optimum has whole powers.
    battery = """  battery: {type: battery, capacity_kwh: 10, inverter_kw: 3,
    reserve_soc: 0.3, initial_soc: 0.4,
    charge_efficiency: 1, discharge_efficiency: 1, has_bms: false, dc_voltage_v: 48, max_soc: 0.86}"""
    rows, cost = small_case(plan, tmp_path, seed, battery)
    assert load_site(tmp_path / "site.yaml").battery.full_soc == approx(0.8)
    assert cost == approx(brute_force(rows, [(kw, -kw) for kw in range(-3, 4)], 4, 3, 8), abs=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_a_reservoir_equals_brute_force(plan, tmp_path, seed):
    hydro = """  battery: {type: battery, role: bridging, capacity_kwh: 10, inverter_kw: 8}
  upper: {type: reservoir, volume_m3: 100, height_m: 2, inflow_m3_s: 0.0001}
  pipe: {type: penstock, upper: upper, head_m: 39, length_m: 50, diameter_m: 0.2}
  turbine: {type: turbine, penstock: pipe, rated_kw: 2, min_load_pu: 1}
  pump: {type: pump, penstock: pipe, rated_kw: 4, min_load_pu: 1}"""
    rows, cost = small_case(plan, tmp_path, seed, hydro)
    k = load_site(tmp_path / "site.yaml").assets["pipe"].k
    flows = {0: 0, 2: -turbine_flow_m3_s(2, 40, k, 0.8), -4: pump_flow_m3_s(4, 40, k, 0.75)}
    moves = [(kw, 3600 * (flow + 0.0001)) for kw, flow in flows.items()]
    assert cost == approx(brute_force(rows, moves, 50, 5, 98), abs=1e-5)


@pytest.mark.parametrize("offsets", [True, False])
@pytest.mark.parametrize(("day", "hours"), [((2025, 3, 30), 23), ((2025, 10, 26), 25)])
def test_a_daylight_saving_day_has_its_real_length(plan, day, hours, offsets):
    zone = ZoneInfo("Europe/Rome")
    times = [datetime(*day, tzinfo=zone).astimezone(UTC) + timedelta(hours=n) for n in range(hours)]
    rows = [(time.astimezone(zone).isoformat()[: 25 if offsets else 16], 2, 0, 0) for time in times]
    result = plan(
        "pv-wind-diesel", HEADER, rows, "--set", "assets.ice={type: deferrable, rated_kw: 2, daily_kwh: 8}"
    )
    assert [step["time"] for step in result["steps"]] == [time.isoformat() for time in times]
    assert sum(powers(result, "ice")) == approx(-8)
    assert result["fuel_l"] == approx(1.7 * hours + 2)


@pytest.mark.parametrize(("soc", "fill"), [(0.05, 0), (1, 1)])
def test_it_plans_from_a_state_outside_the_limits(plan, soc, fill):
    rows = [(hour, 10, 0, 0, 0) for hour in range(4)]
    result = plan("village", VILLAGE, rows, "--soc", f"battery={soc}", "--fill", f"upper={fill}")
    assert result["unserved_kwh"] == 0
    assert min(step["level"]["battery"] for step in result["steps"]) > 0.2


def test_an_invalid_schedule_is_not_published(forebay, monkeypatch, tmp_path):
    real = solver.solve

    def spoilt(*arguments):
        schedule = real(*arguments)
        schedule.steps[3].power_kw["pv"] = 5
        return schedule

    monkeypatch.setattr(solver, "solve", spoilt)
    outcome = forebay(
        "plan", "pv-wind-diesel", "--forecast", "clear-day", "--json", "--chart", tmp_path / "a.svg"
    )
    assert outcome.code == 1 and "step 4: the bus is out of balance" in outcome.err
    assert list(outcome.json) == ["faults"] and not (tmp_path / "a.svg").exists()


def test_shedding_goes_by_priority_and_starts_are_limited(plan):
    rows = [(0, 20, 0, 0), (1, 1, 0, 0), (2, 3, 0, 0)]
    result = plan("pv-wind-diesel", HEADER, rows)
    assert powers(result, "essential") == approx([10, 0, 1.5], abs=1e-5)
    assert powers(result, "homes") == approx([5, 0, 1.5], abs=1e-5)
    assert plan("pv-wind-diesel", HEADER, rows, "--max-starts", 1)["unserved_kwh"] == approx(9)
    assert plan("pv-wind-diesel", HEADER, rows, "--max-starts", 1, "--running", "genset")["starts"] == 1


def test_stores_are_drained_only_on_request(plan):
    rows = [(0, 10, 0, 0, 0), (1, 10, 0, 0, 0)]
    assert plan("village", VILLAGE, rows)["fuel_l"] > 7
    assert plan("village", VILLAGE, rows, "--drain")["fuel_l"] == 0


def test_a_low_river_keeps_its_ecological_flow(plan):
    result = plan("firm-power", "time,demand_kw,wind_kw,river_m3_s", [(0, 15, 0, 0.05), (1, 15, 0, 0.1)])
    assert [step["flow_m3_s"]["intake"] for step in result["steps"]] == approx([0, 0.02], abs=1e-6)
    assert result["end_shortfall_kwh"] > 20 and result["unserved_kwh"] == 0


@pytest.mark.parametrize("preset", presets())
def test_every_preset_plans_a_night_and_a_morning(plan, preset):
    site = load_site(preset)
    sources, mean_kw = renewables(site), site.simulation.demand.mean_kw
    header = ",".join(["time,demand_kw", *(f"{name}_kw" for name in sources)])
    shares = [max(0.0, 0.7 * sin(pi * (hour - 6) / 12)) for hour in range(12)]
    rows = [
        (hour, f"{mean_kw:.2f}", *(f"{share * each.rated_kw:.2f}" for each in sources.values()))
        for hour, share in enumerate(shares)
    ]
    result = plan(preset, header, rows, "--time-limit-s", 10)
    assert len(result["steps"]) == 12 and result["unserved_kwh"] < 0.5 * 12 * mean_kw


def test_the_cloud_costs_a_start_and_is_drawn(forebay, tmp_path):
    clear, cloudy = (
        forebay("plan", "pv-wind-diesel", "--forecast", name, "--json").json
        for name in ("clear-day", "cloudy-day")
    )
    assert cloudy["starts"] == clear["starts"] + 1
    assert cloudy["fuel_l"] - clear["fuel_l"] == approx(
        sum(0.5 * (1.2 + 0.25 * kw) for kw in powers(cloudy, "genset")[27:31])
    )
    outcome = forebay("plan", "pv-wind-diesel", "--forecast", "cloudy-day", "--chart", tmp_path / "a.svg")
    assert "█" in outcome.out and f"Fuel {cloudy['fuel_l']:.2f} L" in outcome.out
    assert {"genset", "demand", "Setpoints, 0 to 1"} <= set(
        ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
    )


def test_a_spreadsheet_export_across_midnight(forebay, tmp_path):
    (tmp_path / "f.csv").write_text(
        "\ufeffTime;Demand_kW;pv_kw;wind_kw\r\n23:30;2,5;0;0,5\r\n0:00;2,5;0;3\r\n", "utf-8"
    )
    result = forebay("plan", "pv-wind-diesel", "--forecast", tmp_path / "f.csv", "--json").json
    assert [step["time"] for step in result["steps"]] == ["23:30", "00:00"]
    assert result["fuel_l"] == approx(0.85)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,demand_kw,pv_kw\n0,1,1", ":1: missing column wind_kw"),
        (f"{HEADER},sun_kw\n0,1,1,1,1", ":1: unknown column 'sun_kw'"),
        (f"{HEADER},pv_kw\n0,1,1,1,1", ":1: the column pv_kw is there twice"),
        (HEADER, ":1: 0 rows"),
        (f"{HEADER}\n0,1,1,1\n1,-1,1,1", ":3: demand_kw is negative"),
        (f"{HEADER}\n0,1,,1", ":2: pv_kw is missing"),
        (f"{HEADER}\n0,1,x,1", ":2: the pv_kw 'x' is not a number"),
        (f"{HEADER}\n0,1,5,1,1", ":2: the row has more cells"),
        (f"{HEADER}\n0,1,1,1\n1,1,1,1\n3,1,1,1", ":4: this row comes 120 minutes"),
        (f"{HEADER}\n0:00,1,1,1\n0:05,1,1,1", ":3: this row comes 5 minutes"),
        (f"{HEADER}\n25:00,1,1,1", ":2: '25:00' is not a plain time"),
        (f"{HEADER}\n2025-03-30 02:00,1,1,1", ":2: the clocks of Europe/Rome skip"),
    ],
)
def test_bad_files(forebay, tmp_path, text, words):
    (tmp_path / "f.csv").write_text(text)
    outcome = forebay("plan", "pv-wind-diesel", "--forecast", tmp_path / "f.csv")
    assert outcome.code == 2 and words in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    "option",
    ["--soc=battery=60", "--soc=x=1", "--fill=upper", "--running=pv", "--time-limit-s=nan", "--chart=a.csv"],
)
def test_bad_options(forebay, option):
    outcome = forebay("plan", "village", "--forecast", "clear-day", option)
    assert outcome.code == 2 and option.partition("=")[0] in outcome.err


def test_it_says_when_time_ran_out(plan, forebay, monkeypatch):
    none = forebay("plan", "pv-wind-diesel", "--forecast", "clear-day", "--time-limit-s", 1e-12)
    assert none.code == 1 and "raise --time-limit-s" in none.err and not none.out

    # The clock passes the deadline once the first goal has a schedule.
    clock, minimise = chain([0, 0], repeat(1e6)).__next__, Program.minimise
    monkeypatch.setattr(Program, "minimise", lambda self, limit_s: minimise(self, limit_s, clock))
    result = plan("village", VILLAGE, [(hour, 10 + hour, 0, 1, 1) for hour in range(12)])
    assert not result["optimal"] and "not proven optimal" in result["notices"][-1]
