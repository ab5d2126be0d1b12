"""The planner's process, its memory, and the way of its plans to the panel."""

import json
import os
import signal
import time
from pathlib import Path

import pytest

from controller.core.observation import Observation
from controller.planner import memory
from controller.planner.memory import SAVE_S, Hour, Memory
from controller.planner.process import Planning
from controller.runtime import recording
from controller.services.plans import Plans
from controller.site.loading import find_site, load_site
from controller.site.portable import portable
from hil.rig import background
from tests.service.conftest import service  # noqa: F401 - a fixture

FAULTY_PLANNER = """
import pathlib, sys, time
if "controller.planner" in sys.orig_argv:
    from controller.planner.check import InvalidPlanError
    from controller.planner.planner import Planner
    real, fault = Planner.update, pathlib.Path(__file__).with_name("fault")
    def update(self, *arguments):
        if fault.read_text() == "invalid":
            raise InvalidPlanError("it makes water run uphill")
        while fault.read_text() == "slow":
            time.sleep(0.1)
        return real(self, *arguments)
    Planner.update = update
"""


def wait_for(condition, what):
    """It asks seldom, as each answer is work for two processes."""
    background.wait_for(lambda: condition() or time.sleep(0.2), what)


@pytest.fixture
def planned(service):  # noqa: F811
    def start(period_ms=100):
        settings = ("control.strategy=planner", "planner.time_limit_s=5", f"control.period_ms={period_ms}")
        live = service("village", *settings, wind=7, demand=20)
        live.plan = lambda: live.ask({"do": "plan"})
        return live

    return start


def wait_for_another(live, process, before):
    wait_for(lambda: live.now().get(process) not in (None, before[process]), "a new process")
    assert live.now()["pid"] == before["pid"]
    assert live.now()["loop"]["cycles"] > before["loop"]["cycles"]


def test_advice_arrives_is_offered_and_replays(planned, forebay):
    live = planned(period_ms=20)
    wait_for(lambda: live.plan()["advice"], "advice")
    plan, status = live.plan(), live.now()
    assert (plan["advice"]["action"], len(plan["earlier"])) == ("advise", 1)
    assert len(plan["outlook"]) > 1
    assert os.getpriority(os.PRIO_PROCESS, status["planner_pid"]) == 19
    assert len(list(Path(f"/proc/{status['planner_pid']}/task").iterdir())) == 1
    assert "numpy" not in Path(f"/proc/{status['pid']}/maps").read_text()
    assert live.ask({"do": "reset", "asset": "genset"})["ok"]
    assert not live.ask({"do": "reset", "asset": "nothing"})["ok"]

    wait_for(lambda: live.now()["loop"]["cycles"] > status["loop"]["cycles"] + 50, "advised cycles")
    path = Path(live.ask({"do": "record"})["path"])
    cycles = [line for _, line in recording.read(path) if isinstance(line, list)]
    advised = [(orders, events) for *_, orders, _, _, events in cycles if orders and orders[0][0] == "advise"]
    assert advised[0][0] == [list(plan["advice"].values())]
    assert "refused" not in [state for _, state, _ in advised[0][1]]
    assert forebay("replay", path, "--json").json["differences"] == 0

    os.kill(status["services_pid"], signal.SIGKILL)
    wait_for_another(live, "services_pid", status)
    wait_for(lambda: live.plan()["advice"], "the plan to be told again")


def test_a_dead_or_hung_planner_is_replaced_while_the_loop_goes_on(planned):
    live = planned()
    wait_for(lambda: live.plan()["advice"], "advice")
    for how in (signal.SIGKILL, signal.SIGSTOP):
        before = live.now()
        os.kill(before["planner_pid"], how)
        wait_for_another(live, "planner_pid", before)
        made_s = live.plan()["made_utc_s"]
        wait_for(lambda: live.plan()["made_utc_s"] != made_s, "new advice")  # noqa: B023
    assert live.alarms()["worker.restarted"]["values"] == ["planner"]


def test_an_invalid_or_slow_plan_gives_no_advice(planned, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(FAULTY_PLANNER)
    (tmp_path / "fault").write_text("invalid")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    live = planned()
    trouble = ["controller", "planner.invalid", ["it makes water run uphill"]]
    wait_for(lambda: trouble in live.now()["troubles"], "the trouble")
    before = live.now()
    (tmp_path / "next").write_text("slow")
    (tmp_path / "next").replace(tmp_path / "fault")
    wait_for_another(live, "planner_pid", before)
    assert live.plan()["advice"] is None
    (tmp_path / "fault").write_text("")
    wait_for(lambda: live.plan()["advice"], "advice")
    assert trouble not in live.now()["troubles"]


def hours(*numbers, value=1.0):
    return {number: Hour(*[value] * len(Hour._fields)) for number in numbers}


def test_memory_is_written_every_six_hours(tmp_path):
    kept = Memory(tmp_path)
    kept.save_if_due(0)
    kept.learn(hours(5, 6))
    kept.save_if_due(SAVE_S - 1)
    assert Memory(tmp_path).hours == {}
    kept.save_if_due(SAVE_S)
    assert Memory(tmp_path).hours == hours(5, 6)


def test_a_wrong_clock_overwrites_and_drops_no_recent_hour(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "KEPT_HOURS", 4)
    kept = Memory(tmp_path)
    kept.learn(hours(100, 101, 102))
    kept.learn(hours(9000))
    kept.learn(hours(7, 101, value=2.0))
    kept.save()
    assert Memory(tmp_path).before(103) == hours(101, 102) | hours(7, value=2.0)


def test_what_was_learned_survives_a_step_back_and_a_restart(tmp_path):
    site = portable(load_site(find_site("village")))
    greeting = {"folder": str(tmp_path), "site": site, "open_meteo_url": None}

    def show(planning, wall_h, monotonic_h, demand_kw):
        seen = Observation(demand_kw, 5, 0, 0, 0, 0.5, 0, 0, 0, 0)
        planning.take({"utc_s": (500_000 + wall_h) * 3600, "monotonic_s": monotonic_h * 3600, "seen": seen})

    first = Planning(greeting)
    for moment in ((0, 0, 20), (1, 1, 20), (0, 2, 30), (1, 3, 30), (2, 4, 30)):
        show(first, *moment)
    first.close()
    second = Planning(greeting)
    show(second, 5, 0, 10)
    assert second.planner.hours == {500_000: (20, 5, 0, 0, 0), 500_001: (30, 5, 0, 0, 0)}


@pytest.mark.parametrize("change", [{"version": 2}, {"fields": ["x"]}, {"hours": [[1]]}, {"hours": None}])
def test_unreadable_memory_is_set_aside(tmp_path, change):
    text = json.dumps({"version": 1, "fields": Hour._fields, "hours": []} | change)
    (tmp_path / "planner.json").write_text(text)
    assert Memory(tmp_path).hours == {}
    assert (tmp_path / "planner.json.unreadable-1").read_text() == text


def test_an_outlook_is_kept_for_every_six_hours_of_two_days():
    plans = Plans()
    for hour in range(64):
        plans.add({"monotonic_s": hour * 3600, "utc_s": 0, "outlook": [hour], "advice": hour})
    listing = plans.listing(63 * 3600)
    assert (listing["outlook"], listing["advice"]) == ([63], 63)
    assert [each["outlook"][0] for each in listing["earlier"]] == list(range(18, 61, 6))
