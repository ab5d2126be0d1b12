from dataclasses import replace
from functools import cache

import pytest

from controller.site.loading import load_site
from hil.campaigns.mixes import mixes, run_mix
from hil.scenarios.loading import load_scenario
from hil.scenarios.running import run_lockstep
from hil.scenarios.schema import Happening
from hil.scenarios.writing import as_yaml
from tests.harness import PRESETS


@cache
def drawn(count, seed=1):
    return mixes({preset: load_site(preset) for preset in PRESETS}, count, seed)


def test_a_seeded_slice_does_no_harm(forebay):
    outcome = forebay("hil", "--random", 6, "--seed", 3, "--json")
    assert (outcome.code, outcome.json["passed"], outcome.json["failed"]) == (0, 6, 0)
    assert {each["site"] for each in outcome.json["scenarios"]} == set(PRESETS)


def test_the_seed_alone_decides():
    assert drawn(6) == drawn(60)[:6]
    assert drawn(6)[0][1].events != drawn(6, seed=2)[0][1].events


def test_they_mix_everything():
    events = [event for _, scenario in drawn(60) for event in scenario.events]
    for key in ("wind_m_s", "demand_kw", "river_m3_s", "asset", "device", "link", "signal", "clear", "reset"):
        assert any(getattr(event, key) for event in events), key
    assert {event.controller for event in events} == {None, "kill", "start"}
    assert {event.mode for event in events} == {None, "auto", "manual", "off"}
    for _, scenario in drawn(60):
        assert sum(bool(event.fault) for event in scenario.events) >= 2
        assert scenario.allow.violations == ()


def test_each_can_be_written_and_read_again(tmp_path):
    for name, scenario in drawn(60)[:12]:
        (tmp_path / f"{name}.yaml").write_text(as_yaml(scenario))
        assert load_scenario(tmp_path / f"{name}.yaml").scenario == scenario


def test_a_failure_is_reduced_to_its_cause(tmp_path):
    name, scenario = drawn(60)[1]
    assert scenario.site == "wind-hydro"
    cause = Happening(at_s=5, fault="stuck-on", signal="turbine.connect")
    noise = (
        Happening(at_s=1, controller="kill"),
        Happening(at_s=2, controller="start"),
        Happening(at_s=3, fault="silent", device="homes-meter"),
        Happening(at_s=4, mode="off", of="homes"),
    )
    outcome = run_mix((name, replace(scenario, duration_s=30, events=(*noise, cause))))
    assert (outcome.scenario.events, outcome.scenario.set, outcome.scenario.duration_s) == ((cause,), (), 8)
    (tmp_path / "short.yaml").write_text(as_yaml(outcome.scenario))
    assert run_lockstep(load_scenario(tmp_path / "short.yaml")).violations == ["turbine: out-of-step"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--random", 2, "--faults"), "not both"),
        (("--random", 2, "storm"), "name a site with --site"),
        (("--random", 2, "--realtime"), "do not go with"),
        (("--random", 2, "--site", "vilage"), "village"),
        (("--random", 0), "--random"),
        (("--seed", 2), "--seed goes with --random"),
        (("--site", "village"), "--site goes with"),
        (("--faults", "--site", "village", "--only", "nothing"), "no trial has 'nothing'"),
    ],
)
def test_flags_that_do_not_fit_are_refused(forebay, arguments, message):
    outcome = forebay("hil", *arguments)
    assert outcome.code == 2
    assert message in outcome.err
