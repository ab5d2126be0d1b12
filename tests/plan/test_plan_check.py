"""The check rejects each way of spoiling a valid schedule."""

from copy import deepcopy
from dataclasses import replace
from datetime import UTC, datetime
from math import nan

import pytest

from controller.planner.schedule.check import check
from controller.planner.schedule.problem import Forecast, Problem, initial_levels
from controller.planner.schedule.solve import solve
from controller.site.loading import load_site

EXTRA = [
    "assets.ice={type: deferrable, rated_kw: 2, daily_kwh: 12}",
    "assets.river={type: river, flow_m3_s: 0.101, ecological_m3_s: 0.1}",
    "assets.gate={type: intake, river: river, reservoir: upper, max_m3_s: 0.01}",
]


@pytest.fixture(scope="module")
def valid():
    site = load_site("village", EXTRA)
    available = {"pv": [0, 5], "wind1": [0, 0], "wind2": [0, 0]}
    problem = Problem(
        site, Forecast(datetime(2025, 1, 1, tzinfo=UTC), 1, UTC, [20, 20], available), initial_levels(site)
    )
    schedule = solve(problem)
    assert check(problem, schedule) == []
    return problem, schedule


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"power_kw": {"low": 0}}, "out of balance"),
        ({"power_kw": {"pv": 6}}, "pv is at 6 kW"),
        ({"power_kw": {"pv": nan}}, "not a number"),
        ({"power_kw": {"genset": 3}}, "genset is at 3 kW"),
        ({"running": {"genset": 0}}, "outside 0 to 0 kW"),
        ({"setpoint": {"pv": 0.1}}, "setpoint of pv"),
        ({"power_kw": {"critical": 0}}, "critical is shed while"),
        ({"power_kw": {"dump": -1}}, "could be curtailed"),
        ({"power_kw": {"battery": 31}}, "battery is at 31 kW"),
        ({"level": {"battery": 0.9}}, "charge of battery does not follow"),
        ({"power_kw": {"battery": 1}, "level": {"battery": 0.21}}, "below its reserve"),
        ({"power_kw": {"battery": -1}, "level": {"battery": 1}}, "charged beyond full"),
        ({"level": {"battery": 0.5}}, "ends lower"),
        ({"level": {"upper": 0.9}}, "level of upper does not follow"),
        ({"power_kw": {"pump": -5, "turbine": 5}}, "pumps and generates"),
        ({"power_kw": {"pump": -1}}, "pump is at -1 kW"),
        ({"power_kw": {"pump": 5}}, "wrong way"),
        ({"power_kw": {"turbine": 5}, "flow_m3_s": {"turbine": 0.001}}, "better than its water"),
        ({"power_kw": {"pump": -5}, "flow_m3_s": {"pump": -0.1}}, "better than its water"),
        (
            {"power_kw": {"turbine": 5}, "flow_m3_s": {"turbine": 0.02}, "level": {"upper": 0}},
            "below its minimum",
        ),
        ({"flow_m3_s": {"gate": 0.001}, "level": {"upper": 1}}, "filled beyond full"),
        ({"flow_m3_s": {"gate": 0.005}}, "ecological flow"),
        ({"power_kw": {"ice": -2}}, "more than its daily need"),
        ({"power_kw": {"ice": 2}}, "deferrable loads miss"),
    ],
)
def test_a_spoilt_step(valid, changes, words):
    problem, schedule = valid[0], deepcopy(valid[1])
    for part, values in changes.items():
        getattr(schedule.steps[-1], part).update(values)
    assert words in "\n".join(check(problem, schedule))


@pytest.mark.parametrize("total", ["fuel_l", "starts", "start_cost_l", "unserved_kwh"])
def test_a_misstated_total(valid, total):
    assert "is stated as 99" in check(valid[0], replace(valid[1], **{total: 99}))[0]


def test_too_many_starts_and_too_few_steps(valid):
    problem, schedule = valid
    assert check(replace(problem, max_starts=0), schedule) == ["1 starts are over the limit of 0"]
    assert check(problem, replace(schedule, steps=[])) == ["it has 0 steps, and the forecast 2"]
