"""The faults that no controller can ride through with the hardware that a site has.

Each entry excuses only the harm that it names, and docs/safety.md gives the hardware that would cover it.
"""

from collections.abc import Callable, Iterator
from string import digits
from typing import NamedTuple

from controller.site.assets.wind import WindSpec
from controller.site.schema import Site
from hil.campaigns.faults import Fault
from hil.scenarios.judge import Result

BLACKOUT, DARK = "blackout", "dark"  # the bus died; the critical feeder went without
COLLAPSE = f"{BLACKOUT} {DARK} chatter"  # feeders come back after each of several blackouts
PUMPS_ON = "pump:welded pump.run+ lift-pump:welded lift-pump.run+"
LAST_MACHINE = "The last machine cannot be started safely"
NO_SOURCE = "No sound source is left"  # no failure of the claim, but its recovery is tried too
FORCING = ("stuck-on", "stuck-off", "reversed", "out-of-range")
# These types stand for those that they are built on too.
ALSO = {"giromill": ("wind",), "reversible": ("turbine", "pump")}


class Unsurvivable(NamedTuple):
    name: str
    # `type:fault` of a machine, or `type.point` for a signal that fails in any way. With `!` after it, only
    # if it is forced to a wrong value; with `+`, only if it may stay on.
    causes: str
    harms: str  # kinds of violation, BLACKOUT and DARK
    applies: Callable[[Site, str], bool] = lambda site, asset: True


UNSURVIVABLE = (
    Unsurvivable(
        "The inverter stops",
        "battery:trip battery:dead battery:over-voltage battery:under-voltage battery.run!",
        COLLAPSE,
        lambda site, asset: asset == site.battery_name,
    ),
    Unsurvivable(
        "The critical contactor opens",
        "feeder:stuck-open feeder.close!",
        DARK,
        lambda site, asset: asset in site.critical_feeders,
    ),
    Unsurvivable("A feeder is shorted", "feeder:short-circuit", COLLAPSE),
    Unsurvivable("The critical feeder's bus is shorted", "bus:short-circuit", DARK),
    Unsurvivable(
        "A load will not switch off",
        f"feeder:welded feeder.close+ dump.duty_pu+ {PUMPS_ON}",
        f"{COLLAPSE} deep-discharge",
    ),
    Unsurvivable(
        LAST_MACHINE,
        "turbine.speed_pu generator.running generator.in_auto penstock:burst",
        DARK,
    ),
    Unsurvivable("The emergency stop acts", "guard:active guard.active!", f"{DARK} hot-stop"),
    Unsurvivable("A rotor cannot be braked", "wind.run+", "storm unloaded no-bypass"),
    Unsurvivable(
        "A storm goes unseen", "wind.wind_m_s", "storm", lambda site, asset: len(site.all_of(WindSpec)) == 1
    ),
    Unsurvivable("PV will not curtail", "pv:ignores-limit pv.limit_pu+", f"{COLLAPSE} overcharge"),
    Unsurvivable(
        "A valve stays open",
        "turbine:stuck-valve turbine.valve_set_pu+",
        "overspeed overload air both-ways reversal",
    ),
    Unsurvivable(
        "A breaker closes by itself",
        "turbine.connect! generator.connect! tie.close! compensator.step!",
        "out-of-step both-ways reversal no-bypass cold-load underload still-charged",
    ),
    Unsurvivable("An engine is stopped on load", "generator.run! generator.in_auto!", "hot-stop"),
    Unsurvivable(
        "A pump will not stop",
        PUMPS_ON,
        "spill dry-run low-flow both-ways reversal ecological-flow chatter",
    ),
    Unsurvivable("A pump is blocked", "pump:blocked", "dry-run"),
    Unsurvivable(
        "The river's share cannot be kept",
        "river.flow_m3_s intake:stuck-gate intake.gate_set_pu+",
        "ecological-flow spill",
    ),
    Unsurvivable("A soft starter is not bypassed", "soft-starter.bypass", "no-bypass"),
)


def _causes(site: Site, fault: Fault) -> Iterator[tuple[str, str]]:
    """The fault as the table words it, each time with the asset that it strikes."""
    struck = [(fault.name, f":{fault.kind}")] if fault.place == "asset" else []
    for signal in fault.signals(site):
        asset, _, point = signal.rstrip(digits).partition(".")
        held_off = fault.place == "signal" and fault.kind == "stuck-off"
        marks = ["", *["!"] * (fault.kind in FORCING), *["+"] * (not held_off)]
        struck += [(asset, f".{point}{mark}") for mark in marks]
    for asset, how in struck:
        if asset in site.assets:
            kind = site.assets[asset].type
            yield from ((each + how, asset) for each in (kind, *ALSO.get(kind, ())))


def _entries_for(site: Site, fault: Fault) -> list[Unsurvivable]:
    causes = list(_causes(site, fault))
    return [
        entry
        for entry in UNSURVIVABLE
        if any(cause in entry.causes.split() and entry.applies(site, asset) for cause, asset in causes)
    ]


def harms_in(entries: list[Unsurvivable]) -> set[str]:
    return {harm for entry in entries for harm in entry.harms.split()}


def harms_of(result: Result, broken: set[str]) -> set[str]:
    harms = {violation.partition(": ")[2] for violation in result.violations}
    if result.blackouts:
        harms.add(BLACKOUT)
    if set(result.able_when_dark) - broken:
        harms.add(DARK)
    return harms


def excuse(site: Site, fault: Fault, result: Result) -> list[Unsurvivable]:
    """The entries that between them account for all the harm in `result`, or none."""
    struck = {asset for _, asset in _causes(site, fault)}
    struck |= {name for name, asset in site.assets.items() if getattr(asset, "penstock", None) in struck}
    # One machine's fault is no excuse for harm to another of its kind, or for leaving a sound one idle.
    kinds = {site.assets[name].type for name in struck if site.assets[name].IS_MACHINE}
    harmed = {violation.partition(": ")[0] for violation in result.violations}
    if any(site.assets[name].type in kinds for name in harmed - struck):
        return []
    harms = harms_of(result, fault.breaks(site))
    entries = [
        entry
        for entry in _entries_for(site, fault)
        if harms & harms_in([entry]) and (entry.name != LAST_MACHINE or set(result.able_when_dark) <= struck)
    ]
    enough = [entry for entry in entries if harms <= harms_in([entry])]
    return enough[:1] or (entries if harms <= harms_in(entries) else [])


def damage_from(site: Site, fault: Fault) -> set[str]:
    """The violations that this fault may cause all by itself, other than by way of a blackout."""
    return harms_in(_entries_for(site, fault)) - {*COLLAPSE.split(), "deep-discharge"}
