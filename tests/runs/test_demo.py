import pytest
from rich.console import Console

from controller.cli.live_view import draw_status
from controller.core.status import status
from controller.site.loading import load_site
from hil.closed_loop import ClosedLoop
from hil.demo_script import demo_site, demo_surroundings
from tests.harness import PRESETS


def test_the_story_is_told_within_three_minutes_with_the_presets_own_timers():
    site = load_site("wind-hydro")
    assert demo_site(site) == site
    loop = ClosedLoop(site, demo_surroundings(site))
    told = [loop.step_to(count * 0.02).reason.code for count in range(1, 9001)]
    story = ["plant.bridging", "plant.covering", "plant.pump-waits", "plant.pumping"]
    last = [max(index for index, code in enumerate(told) if code == wanted) for wanted in story]
    assert last == sorted(last)
    assert loop.plant.by_name["pump"].power_kw < -3
    assert loop.ledger.totals()["unserved_kwh"] == 0
    assert loop.plant.monitor.violations == []


@pytest.mark.parametrize("preset", PRESETS)
def test_the_view_shows_every_asset_and_the_reason(preset):
    site = demo_site(load_site(preset))
    loop = ClosedLoop(site, demo_surroundings(site))
    loop.run_fixed(25, 0.1)
    console = Console(width=100)
    with console.capture() as screen:
        console.print(draw_status("[x]", status(loop.controller, loop.decision)))
    assert str(loop.decision.reason) in screen.get()
    assert all(name in screen.get() for name in [*site.assets, "[x]"])


def test_the_command_runs_and_reports(forebay):
    outcome = forebay("demo", "--duration", 0.2, "--json")
    assert (outcome.code, outcome.json["blackouts"], outcome.json["violations"]) == (0, 0, [])
    assert outcome.json["cycles"] >= 1
    assert forebay("demo", "--duration", -1).code == 2
