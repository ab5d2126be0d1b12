"""Whether the sources are plausible, and enough for what must run on them."""

from collections.abc import Iterator
from math import cos, radians

from controller.physics.wind import BETZ_LIMIT
from controller.site.assets.generator import GeneratorSpec
from controller.site.assets.hydrokinetic import HydrokineticSpec
from controller.site.assets.intake import IntakeSpec
from controller.site.assets.pv import PvSpec
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.assets.source import SourceSpec
from controller.site.assets.wind import WindSpec
from controller.site.review.findings import Finding, error, figure, warning
from controller.site.review.plant import absorbable_kw, least_demand_kw, pumps, turbines
from controller.site.schema import Site

TROPIC_DEG = 23.5
NEARLY_FLAT_DEG = 15


def no_source(site: Site) -> Iterator[Finding]:
    inflow = bool(site.all_of(IntakeSpec)) or any(
        tank.inflow_m3_s for tank in site.all_of(ReservoirSpec).values()
    )
    has_source = any(each.best_kw(site.location.altitude_m) for each in site.all_of(SourceSpec).values())
    if not (has_source or site.all_of(GeneratorSpec) or (turbines(site) and inflow)):
        fix = "add PV, wind, a generator, or a turbine whose reservoir has an inflow"
        yield error(("assets",), "nothing brings energy into this plant", fix)


def pump_start(site: Site) -> Iterator[Finding]:
    """The pump runs on a renewable surplus only, so a generator does not count."""
    sources = site.all_of(SourceSpec).values()
    best_kw = sum(each.best_kw(site.location.altitude_m) for each in sources)
    givers = "wind and PV" if all(isinstance(each, WindSpec | PvSpec) for each in sources) else "the sources"
    demand_kw = least_demand_kw(site)
    for pump in pumps(site):
        path, needed_kw = (*pump.path, "rated_kw"), pump.rating.min_kw
        cause = f"the pump needs {figure(needed_kw)} kW, and {givers} give {figure(best_kw)} kW at best"
        fix = "fit a smaller pump, lower its min_load_pu, or add wind or PV"
        if needed_kw > best_kw:
            yield error(path, f"{cause}, so it can never start", fix)
        elif needed_kw > best_kw - demand_kw:
            yield warning(path, f"{cause}, of which demand takes {figure(demand_kw)} kW or more", fix)


def betz_limit(site: Site) -> Iterator[Finding]:
    for name, rotor in (site.all_of(WindSpec) | site.all_of(HydrokineticSpec)).items():
        if rotor.swept_area_m2 and rotor.efficiency > BETZ_LIMIT:
            cause = f"{rotor.efficiency:g} is above the Betz limit of {BETZ_LIMIT:.3f} for an open rotor"
            fix = "give the share of the wind's power that reaches the bus, usually 0.25 to 0.45"
            yield warning(("assets", name, "efficiency"), cause, fix)


def power_curve_scale(site: Site) -> Iterator[Finding]:
    for name, rotor in site.all_of(WindSpec).items():
        top_kw = max((power_kw for _, power_kw in rotor.power_curve or ()), default=rotor.rated_kw)
        if not rotor.rated_kw / 2 <= top_kw <= rotor.rated_kw * 2:
            cause = f"the curve peaks at {figure(top_kw)} kW, and the rating is {figure(rotor.rated_kw)} kW"
            yield warning(("assets", name, "power_curve"), cause, "write each point as [m/s, kW]")


def array_direction(site: Site) -> Iterator[Finding]:
    """Many tools count azimuth from the south."""
    latitude = site.location.latitude
    for name, array in site.all_of(PvSpec).items():
        if array.azimuth_deg is None or array.tilt_deg <= NEARLY_FLAT_DEG or abs(latitude) <= TROPIC_DEG:
            continue
        northward = cos(radians(array.azimuth_deg))
        if northward * latitude > 0 and abs(northward) > 0.6:
            cause = f"at latitude {latitude:g}, an azimuth of {array.azimuth_deg:g}° faces away from the sun"
            yield warning(("assets", name, "azimuth_deg"), cause, "count from north: 180 is south")


def generator_min_load(site: Site) -> Iterator[Finding]:
    taken_kw = least_demand_kw(site) + absorbable_kw(site)
    for name, generator in site.all_of(GeneratorSpec).items():
        if generator.min_kw > taken_kw:
            cause = (
                f"it gives at least {figure(generator.min_kw)} kW, and the least demand, battery and "
                f"dump loads together take {figure(taken_kw)} kW"
            )
            fix = f"add {figure(generator.min_kw - taken_kw)} kW of dump load, or fit a smaller generator"
            yield warning(("assets", name, "min_kw"), cause, fix)


RULES = (no_source, pump_start, betz_limit, power_curve_scale, array_direction, generator_min_load)
