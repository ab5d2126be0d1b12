"""Every single fault of a site, in every situation, judged by the plant's true state."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from controller.site.schema import Site
from hil.campaigns.faults import Fault, all_faults
from hil.campaigns.outcome import MANY_BLACKOUTS, Outcome, play
from hil.campaigns.situations import SITUATIONS, Scale
from hil.campaigns.unsurvivable import BLACKOUT, NO_SOURCE, Unsurvivable, excuse, harms_in, harms_of
from hil.scenarios.schema import Allowance, Expectation, Happening, Scenario

RECOVERY_S = {False: 180.0, True: 7200.0}  # by `direct`: a long story leaves the stores to refill
RESETS_S = (2.0, 60.0)  # the second for what refuses a reset while it still turns


class Trial(NamedTuple):
    name: str
    fault: Fault
    scenario: Scenario
    scale: Scale


def trials(reference: str, site: Site) -> list[Trial]:
    scale, faults, found = Scale(reference, site), all_faults(site), []
    for situation, tell in SITUATIONS.items():
        story, fault_s = tell(scale)
        for fault in faults:
            if not (story.direct and fault.needs_drivers):
                about = f"{fault.name} fails ({fault.kind}) {story.about}."
                events = (*story.events, fault.begins(fault_s))
                # What becomes of a value out of range is up to the device that carries it.
                drivers = not story.direct and (fault.needs_drivers or fault.kind == "out-of-range")
                scenario = replace(story, about=about, events=events, direct=not drivers)
                name = f"{Path(reference).stem}-{fault.name}-{fault.kind}-{situation}".replace(":", "-")
                found.append(Trial(name, fault, scenario, scale))
    return found


def run_trial(trial: Trial) -> Outcome:
    name, fault, scenario, scale = trial
    result = play(name, scenario)
    if not result.failures:
        return Outcome(result, scenario)
    entries = excuse(scale.site, fault, result)
    if harms_of(result, fault.breaks(scale.site)) and not entries:
        return Outcome(result, scenario)
    scenario = _with_repair(trial, entries)
    return Outcome(play(name, scenario), scenario, tuple(entry.name for entry in entries) or (NO_SOURCE,))


def _with_repair(trial: Trial, entries: list[Unsurvivable]) -> Scenario:
    """The same story, after which the fault is put right and the critical feeders must be supplied."""
    _, fault, scenario, scale = trial
    site, end_s, plenty = scale.site, scenario.duration_s, scale.plenty()
    weather = Happening(
        at_s=end_s,
        wind_m_s=plenty.wind_m_s,
        irradiance_w_m2=plenty.irradiance_w_m2,
        demand_kw=plenty.demand_kw,
        over_s=10,
    )
    resets = [Happening(at_s=end_s + after_s, reset=name) for after_s in RESETS_S for name in site.assets]
    harms = harms_in(entries)
    return replace(
        scenario,
        duration_s=end_s + RECOVERY_S[scenario.direct],
        events=(*scenario.events, fault.ends(end_s), weather, *resets),
        expect=(
            Expectation(that=f"{site.battery_name}.running", above=0.5),
            *(Expectation(that=f"{name}.supplied", above=0.5) for name in site.critical_feeders),
        ),
        allow=Allowance(
            blackouts=MANY_BLACKOUTS * (BLACKOUT in harms),
            violations=tuple(sorted(harms & scale.violation_kinds)),
            unserved="any",
        ),
    )
