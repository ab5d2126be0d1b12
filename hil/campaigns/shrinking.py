"""Reduces a failing scenario to what its first violation needs."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

from hil.campaigns.outcome import Outcome, play
from hil.scenarios.schema import Happening, Scenario

AFTER_S = 2


def shrink(failing: Outcome) -> Outcome:
    """Each simpler scenario that still does the same harm is kept, until none does."""
    violation = failing.result.violations[0]
    failing, tried = _cut_short(failing, violation), set()
    while True:
        for change, scenario in _simpler(failing.scenario):
            if change not in tried:
                tried.add(change)
                result = play(failing.result.name, scenario)
                if violation in result.violations:
                    failing = _cut_short(Outcome(result, scenario), violation)
                    break
        else:
            return Outcome(play(failing.result.name, failing.scenario), failing.scenario)


def _cut_short(failing: Outcome, violation: str) -> Outcome:
    result, scenario = failing.result, failing.scenario
    end_s = min(scenario.duration_s, ceil(result.violated_s[result.violations.index(violation)]) + AFTER_S)
    events = tuple(event for event in scenario.events if event.at_s < end_s)
    return Outcome(result, replace(scenario, duration_s=end_s, events=events))


def _simpler(scenario: Scenario) -> Iterator[tuple[object, Scenario]]:
    if scenario.start.gusts:
        yield "gusts", replace(scenario, start=replace(scenario.start, gusts=False))
    for event in reversed(scenario.events):
        if event.controller != "start":
            gone = (event, _restart_after(scenario, event))
            yield event, replace(scenario, events=tuple(e for e in scenario.events if e not in gone))
    for override in scenario.set:
        yield override, replace(scenario, set=tuple(each for each in scenario.set if each != override))


def _restart_after(scenario: Scenario, event: Happening) -> Happening | None:
    """It goes only with its kill: a controller left dead would be another story."""
    starts = (each for each in scenario.events if each.controller == "start" and each.at_s >= event.at_s)
    return next(starts, None) if event.controller == "kill" else None
