"""Whether the battery can do what the controller relies on it for."""

from collections.abc import Iterator
from typing import NamedTuple

from controller.physics.battery import bridging_kwh
from controller.site.assets.generator import GeneratorSpec
from controller.site.reading.problems import KeyPath
from controller.site.review.findings import Finding, error, figure, warning
from controller.site.review.plant import demand_range_kw, turbines
from controller.site.schema import Site

# Rules of thumb for stationary cells, in kW per kWh. A data sheet may allow more, so these only warn.
MAX_DISCHARGE_C = {"lithium": 2.0, "lead-acid": 1.0}
MAX_CHARGE_C = {"lithium": 1.0, "lead-acid": 0.3}
MAX_CURRENT_A = 1000


class Start(NamedTuple):
    """What the battery carries until one source has taken over."""

    source: str
    power_kw: float
    duration_s: float


def _starts(site: Site) -> list[Start]:
    ratings = {turbine.name: turbine.rating.rated_kw for turbine in turbines(site)}
    ratings |= {name: generator.rated_kw for name, generator in site.all_of(GeneratorSpec).items()}
    demand_kw = demand_range_kw(site)
    return [
        Start(name, min(rated_kw, demand_kw[1]) if demand_kw else rated_kw, site.assets[name].start_s())
        for name, rated_kw in ratings.items()
    ]


def _key(site: Site, key: str) -> KeyPath:
    return ("assets", site.battery_name, key)


def _discharge_key(site: Site) -> KeyPath:
    limited_by_cells = site.battery.discharge_kw < site.battery.inverter_kw
    return _key(site, "max_discharge_kw" if limited_by_cells else "inverter_kw")


def bridging_power(site: Site) -> Iterator[Finding]:
    battery, demand_kw = site.battery, demand_range_kw(site)
    gives = f"the battery gives {figure(battery.discharge_kw)} kW"
    start = max(_starts(site), key=lambda start: start.power_kw, default=None)
    if start and battery.discharge_kw < start.power_kw:
        cause = f"{gives}, too little to bridge {figure(start.power_kw)} kW while '{start.source}' starts"
        fix = f"fit an inverter and cells for {figure(start.power_kw)} kW"
        if not demand_kw:
            fix += ", or state a lower demand under simulation.demand"
        yield error(_discharge_key(site), cause, fix)
    elif demand_kw and battery.discharge_kw < demand_kw[1]:
        cause = (
            f"{gives}, so a source that fails at the peak demand of {figure(demand_kw[1])} kW overloads it"
        )
        yield warning(_discharge_key(site), cause, "fit an inverter and cells for the peak")


def bridging_energy(site: Site) -> Iterator[Finding]:
    """A start may begin with the battery down at its reserve, so only the reserve counts."""
    battery = site.battery
    start = max(_starts(site), key=lambda start: start.power_kw * start.duration_s, default=None)
    if start is None:
        return
    reserve_soc = battery.reserve(site.slowest_start_s)
    held_kwh = (reserve_soc - battery.min_soc) * battery.capacity_kwh * battery.discharge_efficiency
    needed_kwh = bridging_kwh(start.power_kw, start.duration_s)
    path = _key(site, "capacity_kwh" if battery.reserve_soc is None else "reserve_soc")
    cause = (
        f"the battery's reserve gives {figure(held_kwh)} kWh, and bridging {figure(start.power_kw)} kW "
        f"for the {figure(start.duration_s)} s that '{start.source}' needs to start takes "
        f"{figure(needed_kwh)} kWh"
    )
    fix = f"raise capacity_kwh or reserve_soc until the reserve gives {figure(2 * needed_kwh)} kWh"
    if held_kwh < needed_kwh:
        yield error(path, cause, fix)
    elif held_kwh < 2 * needed_kwh:
        yield warning(path, f"{cause}, which leaves too little for a second attempt", fix)


def c_rate(site: Site) -> Iterator[Finding]:
    battery = site.battery
    for key, power_kw, limit_c in (
        ("max_discharge_kw", battery.discharge_kw, MAX_DISCHARGE_C[battery.chemistry]),
        ("max_charge_kw", battery.charge_kw, MAX_CHARGE_C[battery.chemistry]),
    ):
        rate_c = power_kw / battery.capacity_kwh
        if round(rate_c, 2) > limit_c:
            cause = (
                f"{figure(power_kw)} kW on {figure(battery.capacity_kwh)} kWh is {figure(rate_c)} C, "
                f"and {battery.chemistry} cells usually bear {limit_c:g} C"
            )
            fix = (
                f"check the data sheet, then fit {figure(power_kw / limit_c)} kWh "
                f"or set {key} to {figure(limit_c * battery.capacity_kwh)}"
            )
            yield warning(_key(site, key), cause, fix)


def dc_current(site: Site) -> Iterator[Finding]:
    battery, demand_kw = site.battery, site.simulation.demand.mean_kw
    if battery.dc_voltage_v and (current_a := 1000 * demand_kw / battery.dc_voltage_v) > MAX_CURRENT_A:
        cause = f"the mean demand would draw {figure(current_a)} A at {battery.dc_voltage_v:g} V"
        yield warning(_key(site, "dc_voltage_v"), cause, "use a higher voltage")


def frequency_shift(site: Site) -> Iterator[Finding]:
    for name, asset in site.assets.items():
        if not getattr(asset, "data_link", True) and not site.battery.accepts_setpoints:
            cause = "nothing can curtail it: it has no data link, and the inverter's frequency cannot be set"
            yield error(("assets", name, "data_link"), cause, "set accepts_setpoints on the battery")


RULES = (bridging_power, bridging_energy, c_rate, dc_current, frequency_shift)
