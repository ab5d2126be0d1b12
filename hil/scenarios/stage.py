"""What a scenario can do to a rig, and what it can see of it."""

from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple

from controller.site.assets.pv import PvSpec
from controller.site.schema import Site
from hil.plant.conditions import Gusty, Script, Surroundings, follow
from hil.rig.rig import Rig
from hil.rig.signal_faults import INPUT_FAULTS, OUTPUT_FAULTS
from hil.scenarios.schema import TRACKS, Scenario


class FaultPlace(NamedTuple):
    kinds: Collection[str]
    active: Callable[[], set[str]]


def surroundings(scenario: Scenario, site: Site) -> Surroundings:
    tracks, start = {}, scenario.start
    for name in TRACKS:
        if getattr(scenario.start, name) is None:
            continue
        track = [(0.0, getattr(scenario.start, name))]
        for event in sorted(scenario.events, key=lambda each: each.at_s):
            if getattr(event, name) is not None:
                reached = (event.at_s, follow(track, event.at_s))  # a new change cuts an unfinished one short
                track = [point for point in track if point[0] < event.at_s]
                track += [reached, (event.at_s + max(event.over_s, 1e-3), getattr(event, name))]
        tracks[name] = track
    script = Script(
        list(site.all_of(PvSpec)),
        temperature_c=start.temperature_c,
        start_local_s=start.hour * 3600,
        **tracks,
    )
    return Gusty(script, site.simulation) if scenario.start.gusts else script


def fault_places(rig: Rig) -> dict[str, dict[str, FaultPlace]]:
    site, inputs = rig.site, rig.site.inputs()

    def place(kinds: Collection[str], active: set[str]) -> FaultPlace:
        return FaultPlace(kinds, lambda: active)

    def device_faults(name: str) -> list[str]:
        kinds = site.devices[name].FAULTS
        channels = site.devices[name].points() if "broken-wire" in kinds else ()
        return [*kinds, *(f"broken-wire:{channel}" for channel in channels)]

    return {
        "asset": {name: place(model.FAULTS, model.faults) for name, model in rig.plant.by_name.items()},
        "device": {name: place(device_faults(name), twin.faults) for name, twin in rig.twins.items()},
        "link": {name: place(link.FAULTS, rig.link_faults[name]) for name, link in site.links.items()},
        "signal": {
            name: FaultPlace(
                INPUT_FAULTS if name in inputs else OUTPUT_FAULTS, partial(rig.signal_faults.of, name)
            )
            for name in site.wiring
        },
    }


def truths(rig: Rig) -> dict[str, Callable[[], float]]:
    """Every true value by name: sensors without their noise, commands as they arrive, and totals."""
    found = {name: probe.read for name, probe in rig.plant.probes().items()}
    found |= {name: partial(rig.commands.__getitem__, name) for name in rig.commands}
    found |= {name: partial(lambda key: rig.ledger.totals()[key], name) for name in rig.ledger.totals()}
    for name, model in rig.plant.by_name.items():
        found[f"{name}.starts"] = partial(lambda each: sum(p.starts for p in each.players()), model)
    for feeder in rig.ledger.feeders:
        found[f"{feeder.name}.supplied"] = partial(getattr, feeder, "supplied")
    if firm := rig.plant.firm:
        found["firm_output_kw"] = lambda: firm.output_kw
    return found
