import json
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from random import Random

import pytest

from controller.site.loading import load_site
from hil.campaigns import unsurvivable
from hil.campaigns.faults import Fault
from hil.campaigns.outcome import play
from hil.campaigns.single_faults import run_trial, trials
from hil.campaigns.situations import SITUATIONS, Scale
from hil.campaigns.unsurvivable import NO_SOURCE, UNSURVIVABLE, excuse
from hil.scenarios.judge import Result
from hil.scenarios.schema import Expectation
from tests.harness import PRESETS

# A trial for each entry, so that none outlives its reason.
EXAMPLES = {
    "The inverter stops": "pv-wind-diesel-battery-dead-surplus",
    "The critical contactor opens": "pv-wind-diesel-essential-stuck-open-surplus",
    "A feeder is shorted": "pv-wind-diesel-homes-short-circuit-surplus",
    "The critical feeder's bus is shorted": "farm-essential-short-circuit-surplus",
    "A load will not switch off": "wind-hydro-homes-welded-long-deficit",
    "The last machine cannot be started safely": "wind-hydro-turbine.speed_pu-stuck-off-long-night",
    "The emergency stop acts": "pv-wind-diesel-stop-button-active-deficit",
    "A rotor cannot be braked": "pv-wind-diesel-wind.run-stuck-on-long-surplus",
    "A storm goes unseen": "pv-wind-diesel-wind.wind_m_s-frozen-long-surplus",
    "PV will not curtail": "pv-wind-diesel-pv-ignores-limit-handover",
    "A valve stays open": "wind-hydro-turbine.valve_set_pu-stuck-on-surplus",
    "A breaker closes by itself": "wind-hydro-turbine.connect-stuck-on-surplus",
    "An engine is stopped on load": "pv-wind-diesel-genset.run-stuck-off-deficit",
    "A pump will not stop": "wind-hydro-pump.run-stuck-on-deficit",
    "A pump is blocked": "wind-hydro-pump-blocked-surplus",
    "The river's share cannot be kept": "pv-hydro-river.flow_m3_s-frozen-long-surplus",
    "A soft starter is not bypassed": "firm-power-wind-starter.bypass-stuck-off-surplus",
    NO_SOURCE: "pv-wind-diesel-genset-stall-long-night",
}


@cache
def trials_of(preset):
    return {trial.name: trial for trial in trials(preset, load_site(preset))}


def trial_named(name):
    return trials_of(next(preset for preset in PRESETS if name.startswith(preset)))[name]


@pytest.mark.parametrize("preset", PRESETS)
def test_with_no_fault_no_situation_harms_or_alarms(preset):
    scale = Scale(preset, load_site(preset))
    false_alarms = (
        "signal.jumped",
        "signal.frozen",
        "signal.contradicted",
        "source.overruns",
        "dump.no-effect",
    )
    quiet = tuple(Expectation(told=code, times=0) for code in false_alarms)
    for name, tell in SITUATIONS.items():
        story = replace(tell(scale).scenario, direct=True, expect=quiet)
        result = play(name, story)
        spent = name == "long-deficit" and not scale.has_generator and not result.able_when_dark
        assert [each for each in result.failures if not (spent and "critical demand" in each)] == []


@pytest.mark.parametrize("preset", PRESETS)
def test_every_wired_signal_and_device_fails_in_each_situation(preset):
    site, names = load_site(preset), trials_of(preset).keys()
    for situation in ("surplus", "deficit", "handover"):
        for signal in site.wiring:
            kinds = (
                "frozen",
                "reversed",
                "stuck-on",
                "stuck-off",
                *["out-of-range"] * (signal in site.inputs()),
            )
            assert {f"{preset}-{signal}-{kind}-{situation}" for kind in kinds} <= names
        for device, settings in site.devices.items():
            assert {f"{preset}-{device}-{kind}-{situation}" for kind in settings.FAULTS} <= names


@pytest.mark.parametrize("preset", PRESETS)
def test_a_seeded_slice(preset):
    direct = [trial for trial in trials_of(preset).values() if trial.scenario.direct]
    for trial in Random(1).sample(direct, 8):
        assert run_trial(trial).result.failures == [], trial.name


@pytest.mark.parametrize(("entry", "name"), EXAMPLES.items())
def test_what_cannot_be_survived_is_recovered_from(entry, name):
    outcome = run_trial(trial_named(name))
    assert entry in outcome.unsurvivable
    assert outcome.scenario.expect
    assert outcome.result.failures == []


def test_the_manual_lists_each_with_its_cover():
    page = (Path(__file__).parents[2] / "docs" / "safety.md").read_text()
    rows = re.findall(r"^\| \*\*(.+?)\*\*.*\|.+\|.+\|$", page, re.M)
    assert rows == [entry.name for entry in UNSURVIVABLE]
    assert EXAMPLES.keys() == {*rows, NO_SOURCE}


def harmed(*violations, blackouts=0, able=()):
    return Result("", "", 1, ["harm"], blackouts, list(violations), [], 0, list(able), [], {})


@pytest.mark.parametrize(
    ("fault", "result", "excused"),
    [
        (("wind1.run", "stuck-on"), harmed("wind1: storm"), True),
        (("wind1.run", "stuck-on"), harmed("wind2: storm"), False),
        (("wind1.run", "stuck-on"), harmed("wind1: storm", blackouts=1), False),
        (("wind1.wind_m_s", "frozen"), harmed("wind1: storm"), False),
        (("dump.duty_pu", "stuck-on"), harmed(blackouts=1), True),
        (("dump.duty_pu", "stuck-off"), harmed(blackouts=1), False),
        (("turbine.speed_pu", "frozen"), harmed(able=["turbine"]), True),
        (("turbine.speed_pu", "frozen"), harmed(able=["turbine", "genset"]), False),
        (("low.close", "stuck-off"), harmed(able=["battery"]), False),
        (("battery.soc", "stuck-off"), harmed(able=["battery"]), False),
    ],
)
def test_an_excuse_covers_only_its_own_harm(fault, result, excused):
    assert bool(excuse(load_site("village"), Fault("signal", *fault), result)) == excused


def test_harm_with_no_excuse_fails_and_is_written_as_a_scenario(forebay, monkeypatch, tmp_path):
    monkeypatch.setattr(unsurvivable, "UNSURVIVABLE", ())
    only = ("--site", "wind-hydro", "--only", "pump-blocked-surplus", "--failures", tmp_path)
    outcome = forebay("hil", "--faults", *only, "--json")
    assert (outcome.code, outcome.json["passed"], outcome.json["failed"]) == (1, 0, 1)
    found = outcome.json["scenarios"][0]
    again = json.loads(forebay("hil", found["file"], "--json").out)["scenarios"][0]
    assert again["failures"] == found["failures"]
    assert again["violations"] == ["pump: dry-run"]


def test_a_users_own_site_is_tried(forebay, tmp_path):
    assert forebay("init", "pv-wind-diesel", "-o", tmp_path / "mine.yaml").code == 0
    outcome = forebay("hil", "--faults", "--site", tmp_path / "mine.yaml", "--only", "battery-dead-s")
    assert outcome.code == 0
    assert "1  The inverter stops\n1 passed, 0 failed" in outcome.out
