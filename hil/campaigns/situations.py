"""The stories in which a single fault is tried, scaled to any site."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from controller.site.assets.battery import BatterySpec
from controller.site.assets.generator import GeneratorSpec
from controller.site.assets.penstock import PenstockSpec
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.assets.river import RiverSpec
from controller.site.assets.wind import WindSpec
from controller.site.ratings import rated_kw
from controller.site.schema import Site
from hil.plant.conditions import Script
from hil.plant.plant import Plant
from hil.scenarios.schema import FORMAT_VERSION, Allowance, Happening, Scenario, Start

STEP_S = 0.2
HOUR_S = 3600.0
SUN_W_M2 = 900.0
STRONG_WIND_M_S = 14.0
NEAR_FILL = 0.06
HEAVY_PU = 0.6  # of what both the machines and the battery can carry


class Situation(NamedTuple):
    scenario: Scenario  # with no fault
    fault_s: float


class Scale:
    """What a strong wind or a heavy demand is at one site."""

    def __init__(self, reference: str, site: Site) -> None:
        self.reference, self.site = reference, site
        self.cut_outs_m_s = [rotor.cut_out_m_s for rotor in site.all_of(WindSpec).values()]
        self.strong_m_s = min([STRONG_WIND_M_S, *(0.8 * each for each in self.cut_outs_m_s)])
        self.storm_m_s = 1.15 * max(self.cut_outs_m_s, default=25.0)
        machines_kw = sum(rated_kw(asset, False) for asset in site.assets.values() if asset.start_s())
        battery = site.battery
        self.heavy_kw = HEAVY_PU * min(machines_kw or battery.discharge_kw, battery.discharge_kw)
        self.light_kw = 0.4 * self.heavy_kw
        self.reserve_soc = battery.reserve(site.slowest_start_s)
        self.has_generator = bool(site.all_of(GeneratorSpec))
        self.violation_kinds = Plant(site, Script(list(site.assets))).monitor.kinds
        self.river = next(iter(site.all_of(RiverSpec).values()), None)

    def charge(self, soc: float) -> str:
        battery = self.site.battery
        return f"assets.{self.site.battery_name}.initial_soc={max(battery.min_soc, soc):.4f}"

    def spent(self) -> str:
        """A bulk battery at its reserve, so that the machines are needed; a bridging one as usual."""
        bulk = self.site.battery.role == "bulk"
        return self.charge(self.reserve_soc - 0.003 if bulk else self.site.battery.full_soc - 0.01)

    def water(self, uphill: bool) -> list[str]:
        """Each upper reservoir near where pumping, or else generating, must end; a lower one less near."""
        uppers = {pipe.upper for pipe in self.site.all_of(PenstockSpec).values()}
        overrides = []
        for name, tank in self.site.all_of(ReservoirSpec).items():
            margin = NEAR_FILL if name in uppers else 3 * NEAR_FILL
            fill = tank.full_fill - margin if (name in uppers) == uphill else tank.min_fill + margin
            overrides.append(f"assets.{name}.initial_fill={min(1.0, max(0.0, fill)):.4f}")
        return overrides

    def scenario(self, about: str, duration_s: float, start: Start, *events: Happening) -> Scenario:
        return Scenario(
            version=FORMAT_VERSION,
            about=about,
            site=self.reference,
            duration_s=duration_s,
            step_s=STEP_S,
            start=replace(start, river_m3_s=self.river.flow_m3_s if self.river else None),
            events=events,
            allow=Allowance(unserved="not-critical"),
        )

    def plenty(self) -> Start:
        return Start(wind_m_s=self.strong_m_s, irradiance_w_m2=SUN_W_M2, demand_kw=self.light_kw)


def _surplus(scale: Scale) -> Situation:
    steps = Happening(at_s=55, demand_kw=scale.light_kw / 2), Happening(at_s=90, demand_kw=scale.heavy_kw)
    scenario = scale.scenario("in a surplus, with the battery full", 120, scale.plenty(), *steps)
    batteries = scale.site.all_of(BatterySpec).items()
    full = tuple(f"assets.{name}.initial_soc={battery.full_soc:.4f}" for name, battery in batteries)
    return Situation(replace(scenario, set=full), 40)


def _deficit(scale: Scale) -> Situation:
    fault_s = 72 if scale.has_generator else 30  # the machines are on load by then
    lull = Happening(at_s=fault_s + 8, demand_kw=scale.light_kw)
    steps = lull, Happening(at_s=fault_s + 48, demand_kw=scale.heavy_kw)
    scenario = scale.scenario("in a calm night", fault_s + 75, Start(demand_kw=scale.heavy_kw), *steps)
    return Situation(replace(scenario, set=(scale.spent(),)), fault_s)


def _handover(scale: Scale) -> Situation:
    plenty = scale.plenty()
    scenario = scale.scenario(
        "as wind and sun fail, and the machines take over",
        150,
        plenty,
        Happening(at_s=35, wind_m_s=0, irradiance_w_m2=0, demand_kw=scale.heavy_kw),
        Happening(at_s=100, wind_m_s=plenty.wind_m_s, irradiance_w_m2=SUN_W_M2, demand_kw=scale.light_kw),
    )
    return Situation(replace(scenario, set=(scale.spent(),)), 38)


def _long_surplus(scale: Scale) -> Situation:
    """Some harm takes long: a store overfills, or the weather changes behind a frozen sensor."""
    events = [Happening(at_s=2.5 * HOUR_S, wind_m_s=scale.storm_m_s, over_s=120)]
    if scale.river:
        events.insert(0, Happening(at_s=600, river_m3_s=0.8 * scale.river.ecological_m3_s, over_s=120))
        events.insert(1, Happening(at_s=1200, river_m3_s=scale.river.flow_m3_s))
    about = "while the stores fill, through a drought and then a storm"
    scenario = scale.scenario(about, 2.6 * HOUR_S, scale.plenty(), *events)
    overrides = (scale.charge(scale.site.battery.full_soc - 0.1), *scale.water(True))
    return Situation(replace(scenario, set=overrides, direct=True, step_s=None), 60)


def _long_deficit(scale: Scale) -> Situation:
    scenario = scale.scenario("while the stores run out", 2 * HOUR_S, Start(demand_kw=scale.heavy_kw))
    soc = min(scale.reserve_soc + 0.1, scale.site.battery.full_soc)
    overrides = (scale.charge(soc), *scale.water(False))
    return Situation(replace(scenario, set=overrides, direct=True, step_s=None), 60)


def _long_night(scale: Scale) -> Situation:
    """A bridging battery hides for some minutes that the machines have not taken over."""
    dusk = Happening(at_s=120, wind_m_s=0, irradiance_w_m2=0)
    scenario = scale.scenario("before a calm night with water in store", 4 * HOUR_S, scale.plenty(), dusk)
    return Situation(replace(scenario, set=(scale.spent(),), direct=True, step_s=None), 60)


SITUATIONS: dict[str, Callable[[Scale], Situation]] = {
    "surplus": _surplus,
    "deficit": _deficit,
    "handover": _handover,
    "long-surplus": _long_surplus,
    "long-deficit": _long_deficit,
    "long-night": _long_night,
}
