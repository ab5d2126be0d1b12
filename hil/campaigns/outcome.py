"""Playing a generated scenario, and what comes of it."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from controller.site.loading import load_site
from hil.scenarios.judge import Result
from hil.scenarios.loading import Play
from hil.scenarios.running import run_lockstep
from hil.scenarios.schema import Scenario

MANY_BLACKOUTS = 1000
_site = lru_cache(maxsize=16)(load_site)


class Outcome(NamedTuple):
    result: Result
    scenario: Scenario  # which gives that result again
    unsurvivable: tuple[str, ...] = ()  # why harm was excused; then it is the recovery that was judged


def play(name: str, scenario: Scenario) -> Result:
    """Thousands are run, so only a failure keeps its log and its trace."""
    result = run_lockstep(Play(name, scenario, scenario.site, _site(scenario.site, scenario.set)))
    return result if result.failures else replace(result, log=[], trace={})
