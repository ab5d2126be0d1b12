"""The real processes, over real sockets. These wait for conditions and never judge by the clock."""

import os
import signal

import pytest

from benchmarks.kills import campaign
from controller.history.queries import Reader
from hil.rig.background import wait_for
from tests.service.conftest import LIGHT

QUICK_GENERATOR = [
    f"assets.genset.{key}" for key in ("start_delay_s=0", "crank_s=2", "warm_up_s=1", "ramp_s=1")
]


def test_sigterm_cools_the_generator_and_leaves_the_feeders_on(service):
    overrides = (*QUICK_GENERATOR, "assets.genset.cool_down_s=2", "panel.enabled=true")
    live = service("pv-wind-diesel", *overrides, wind=5, demand=3)
    generator = live.rig.plant.by_name["genset"]
    wait_for(lambda: generator.power_kw > 1, "the generator")
    live.process.terminate()
    assert live.process.wait(60) == 0
    wait_for(lambda: not generator.running, "the stop")
    assert [live.rig.commands[name] for name in ("wind.run", "battery.run", "homes.close")] == [0, 1, 1]
    assert live.rig.plant.monitor.violations == []


def test_a_trip_is_alarmed_recorded_and_latched_across_a_kill(service, forebay):
    live = service("wind-hydro", wind=7, demand=3)
    button = live.rig.plant.by_name["stop-button"].faults
    button.add("active")
    wait_for(lambda: "guard.emergency-stop" in live.alarms(), "the alarm")
    refused = forebay("reset", "stop-button", "--data", live.data)
    assert (refused.code, "still active" in refused.err) == (1, True)
    assert forebay("acknowledge", "--all", "--data", live.data).code == 0
    button.clear()

    live.start()
    live.up()
    status = forebay("status", "--data", live.data, "--json").json
    assert status["assets"]["stop-button"]["state"] == "latched"
    assert live.alarms()["guard.emergency-stop"]["acknowledged"]
    assert live.rig.commands["wind.run"] == 0
    assert forebay("reset", "stop-button", "--data", live.data).code == 0
    wait_for(lambda: live.rig.commands["wind.run"], "the wind turbine")

    (left_by_the_kill,) = (live.data / "recordings").iterdir()
    replayed = forebay("replay", left_by_the_kill, "--json").json
    assert replayed["differences"] == 0
    assert "The emergency stop was pressed." in [entry["text"] for entry in replayed["story"]]
    assert "Refused: stop-button is still active" in forebay("export", "--records", "--data", live.data).out


def test_a_second_instance_and_safe_are_refused(service, forebay):
    live = service("pv-wind-diesel", demand=1)
    for command in ("run", "safe"):
        outcome = forebay(command, *live.arguments)
        assert (outcome.code, f"process {live.process.pid}" in outcome.err) == (2, True)


IMPATIENT = """
import sys
if "run" in sys.orig_argv:
    from controller.runtime import service
    service.SERVICES_SILENT_S = 3
"""


def test_a_dead_or_hung_services_process_is_replaced_while_the_loop_goes_on(service, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(IMPATIENT)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    live = service("wind-hydro", wind=7, demand=3)
    for how in (signal.SIGKILL, signal.SIGSTOP):
        before = live.now()
        os.kill(before["services_pid"], how)
        wait_for(lambda: live.now().get("services_pid") not in (None, before["services_pid"]), "a new one")  # noqa: B023
        assert live.now()["pid"] == before["pid"]
        assert live.now()["loop"]["cycles"] > before["loop"]["cycles"]
    assert "worker.restarted" in live.alarms()


def test_a_bad_site_file_changes_nothing_and_a_good_one_takes_over(service, forebay):
    live = service("wind-hydro", options=["--fallback"], wind=7, demand=3)
    good, before = live.site_path.read_text(), live.now()
    for bad, why in (("rated_kw: lots", "site.yaml:"), ("rated_kw: 90", "pipe")):
        live.site_path.write_text(good.replace("rated_kw: 9.68", bad))
        outcome = forebay("reload", "--data", live.data)
        assert (outcome.code, why in outcome.err) == (1, True)
    assert live.now()["services_pid"] == before["services_pid"]

    live.start("--fallback")
    wait_for(lambda: "site.fallback" in live.alarms(), "the last good site")
    live.site_path.write_text(good.replace("name: Wind and hydro", "name: Renamed"))
    live.process.send_signal(signal.SIGHUP)
    wait_for(lambda: live.now().get("site", "").startswith("Renamed"), "the new site")
    assert live.now()["pid"] == live.process.pid


def test_observing_decides_and_writes_nothing(service):
    live = service("wind-hydro", options=["--observe"], wind=7, demand=8)
    wait_for(lambda: live.now()["commands"]["turbine.valve_set_pu"] > 0, "a decision")
    live.process.terminate()
    assert live.process.wait(60) == 0
    twins = live.rig.twins
    assert [twins[name].get("on") for name in ("brake-relay", "homes-relay")] == [None, None]
    assert twins["valve-drive"].get("level_pu") == pytest.approx(0.5, abs=0.001)  # as it left the factory
    assert twins["inverter"].get("run") is None


def test_control_goes_on_with_no_usable_history_or_state(service):
    garbage = dict.fromkeys(["history.sqlite", "state.json"], b"garbage" * 1000)
    live = service("wind-hydro", files=garbage, wind=7, demand=3)
    wait_for(lambda: {"disk.corrupt", "state.unreadable"} <= live.alarms().keys(), "the alarms")
    wait_for(lambda: live.rig.commands["wind.run"], "control")
    assert sum(path.read_bytes().startswith(b"garbage") for path in live.data.glob("*.*-*")) == 2


SHIFTED_CLOCK = """
import pathlib, time
real = time.time
time.time = lambda: real() + int(pathlib.Path(__file__).with_name("offset").read_text() or 0)
time.time_ns = lambda: int(time.time() * 1e9)
"""


def test_clock_steps_change_no_timer_and_overwrite_no_history(service, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(SHIFTED_CLOCK)
    (tmp_path / "offset").write_text("0")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    quick = ("history.sample_s=1", "history.flush_s=1", *QUICK_GENERATOR, "assets.genset.warm_up_s=3600")
    live = service("pv-wind-diesel", *quick, demand=1.6)

    def samples():
        return list(Reader(live.data / "history.sqlite").periods("sample", ["demand_kw"]))

    wait_for(lambda: live.now()["assets"]["genset"]["state"] == "warming" and samples(), "the warm-up")
    for years in (1, -1):
        before = samples()
        (tmp_path / "offset").write_text(str(years * 365 * 86400))
        wait_for(lambda: (samples()[-1].end_s - before[0].end_s) * years > 3e7, "a sample after the step")  # noqa: B023
        assert samples()[: len(before)] == before
        assert live.now()["assets"]["genset"]["state"] == "warming"


def test_a_few_kills():
    result = campaign(kills=3, seed=5, overrides=LIGHT, soon_s=0.5)
    assert (result["blackouts"], result["violations"], result["commands_kept"]) == (0, [], 3)


def test_the_timing_benchmark_reports(forebay, monkeypatch):
    monkeypatch.setattr("hil.timing_bench.STOP_TRIALS", 2)
    result = forebay("bench", "timing", "--seconds", 1, "--json").json
    for which in ("loop", "floor"):
        assert (
            0 < result[which]["late_p50_us"] <= result[which]["late_p99_us"] <= result[which]["late_max_us"]
        )
    assert result["emergency_stop_ms"]["gpio"]["count"] >= 1
    assert "never" not in result["emergency_stop_ms"]
