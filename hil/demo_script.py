"""The demo's story, told through the initial state, the weather and the demand alone."""

from dataclasses import replace

from controller.site.assets.battery import BatterySpec
from controller.site.assets.pv import PvSpec
from controller.site.assets.wind import WindSpec
from controller.site.schema import Site
from hil.plant.conditions import Conditions, Gusty, Script, Surroundings

REPEAT_S = 1200.0
# Seconds, and the weather's strength: 0 is none, 1 just covers the demand, 2 is plenty.
STORY = ((0, 1), (12, 1), (16, 0), (62, 0), (70, 2), (REPEAT_S - 60, 2), (REPEAT_S, 1))
FULL_SUN_W_M2 = 1000.0
AIR_C = 15.0


class Repeating:
    def __init__(self, script: Script) -> None:
        self.script = script
        self.start_local_s = script.start_local_s

    def at(self, time_s: float) -> Conditions:
        return self.script.at(time_s % REPEAT_S)


def demo_site(site: Site) -> Site:
    """A bulk battery starts just above its reserve, or it would hide the lull from every machine."""
    assets = dict(site.assets)
    for name, battery in site.all_of(BatterySpec).items():
        if battery.role == "bulk":
            assets[name] = replace(battery, initial_soc=battery.reserve(site.slowest_start_s) + 0.001)
    return replace(site, assets=assets)


def demo_surroundings(site: Site) -> Surroundings:
    """Wind and sun match the demand, drop to nothing, and come back with power to spare."""
    winds, arrays = site.all_of(WindSpec).values(), site.all_of(PvSpec)

    def weather(level: float) -> tuple[float, float]:
        return level * min((0.7 * wind.cut_out_m_s for wind in winds), default=0), level * FULL_SUN_W_M2

    def output_kw(level: float) -> float:
        wind_m_s, sun_w_m2 = weather(level)
        wind_kw = sum(wind.power_kw(wind_m_s, wind.density_kg_m3(site.location.altitude_m)) for wind in winds)
        return wind_kw + sum(array.power_kw(sun_w_m2, AIR_C) for array in arrays.values())

    def level_for(power_kw: float) -> float:
        return next((step / 200 for step in range(200) if output_kw(step / 200) >= power_kw), 1.0)

    demand_kw = min(0.45 * output_kw(1), 0.35 * site.battery.discharge_kw) or site.simulation.demand.mean_kw
    weathers = [weather(level_for(share * demand_kw)) for share in (0, 1.1, 2.1)]
    script = Script(
        list(arrays),
        wind_m_s=[(time_s, weathers[strength][0]) for time_s, strength in STORY],
        irradiance_w_m2=[(time_s, weathers[strength][1]) for time_s, strength in STORY],
        demand_kw=[(0, demand_kw)],
        temperature_c=AIR_C,
    )
    # A third of the usual gusts, so that they do not drown the story.
    return Gusty(Repeating(script), replace(site.simulation, turbulence=site.simulation.turbulence / 3))
