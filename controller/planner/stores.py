"""The plant as the planner sees it: one battery, one reservoir, one generator."""

from dataclasses import dataclass, replace

from controller.core.observation import Observation
from controller.physics.hydraulics import stored_kwh
from controller.site.assets.battery import BatterySpec
from controller.site.assets.feeder import FeederSpec
from controller.site.assets.generator import GeneratorSpec
from controller.site.assets.penstock import PenstockSpec
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.review.plant import pumps, turbines
from controller.site.schema import Site

# What a kWh that is not served counts as, in litres of fuel.
CRITICAL_L_PER_KWH, OTHER_L_PER_KWH = 30.0, (3.0, 2.0)
PIPE_EFFICIENCY = 0.98


@dataclass(frozen=True)
class Stores:
    reserve_soc: float
    full_soc: float
    battery_kwh: float  # between those two; nothing for a battery that only bridges
    charge_kw: float
    discharge_kw: float
    charge_efficiency: float
    discharge_efficiency: float
    water_kwh: float  # as the electricity that it gives
    turbine_kw: float
    pump_kw: float
    pump_min_kw: float
    round_trip: float
    generator_kw: float
    generator_min_kw: float
    idle_l_h: float
    l_per_kwh: float
    start_l: float
    tiers: tuple[tuple[float, float], ...]  # each priority's share of the demand, and its cost when unserved

    @classmethod
    def of(cls, site: Site) -> "Stores":
        battery = site.battery
        reserve_soc = battery.reserve(site.slowest_start_s)
        bulk = [each for each in site.all_of(BatterySpec).values() if each.role == "bulk"]
        spans = [(b.full_soc - (reserve_soc if b is battery else b.min_soc)) * b.capacity_kwh for b in bulk]
        generators = list(site.all_of(GeneratorSpec).values())
        rated_kw = sum(each.rated_kw for each in generators)
        lead = generators[0] if generators else GeneratorSpec(rated_kw=1)
        idle_l_h = lead.idle_l_h_per_kw * lead.rated_kw
        water, lifters = [each.rating for each in turbines(site)], [each.rating for each in pumps(site)]
        round_trip = (
            water[0].efficiency * lifters[0].efficiency * PIPE_EFFICIENCY**2 if water and lifters else 0
        )
        return cls(
            reserve_soc,
            battery.full_soc,
            sum(spans),
            0.9 * sum(each.charge_kw for each in bulk),
            0.9 * sum(each.discharge_kw for each in bulk),
            battery.charge_efficiency,
            battery.discharge_efficiency,
            _water_kwh(site, water[0].efficiency) if water else 0.0,
            sum(each.rated_kw for each in water),
            sum(each.rated_kw for each in lifters),
            min((each.min_kw for each in lifters), default=0.0),
            round_trip,
            rated_kw,
            lead.min_kw,
            lead.idle_l_h_per_kw * rated_kw,
            lead.fuel_l_per_kwh,
            lead.start_cost_l + idle_l_h * (lead.warm_up_s + lead.cool_down_s + lead.stop_delay_s) / 3600,
            _tiers(site),
        )

    def in_service(self, seen: Observation) -> "Stores":
        share = seen.generator_kw / (self.generator_kw or 1)
        return replace(
            self,
            idle_l_h=share * self.idle_l_h,
            generator_kw=seen.generator_kw,
            turbine_kw=seen.turbine_kw,
            pump_kw=seen.pump_kw,
        )

    @property
    def full_load_l_per_kwh(self) -> float:
        return self.l_per_kwh + self.idle_l_h / self.generator_kw if self.generator_kw else 0.0


def _water_kwh(site: Site, efficiency: float) -> float:
    tanks, total_kwh = site.all_of(ReservoirSpec), 0.0
    for name, pipe in {pipe.upper: pipe for pipe in site.all_of(PenstockSpec).values()}.items():
        tank = tanks[name]
        head_m = pipe.head_m + tank.height_m * (tank.min_fill + tank.full_fill) / 2
        total_kwh += stored_kwh((tank.full_fill - tank.min_fill) * tank.volume_m3, head_m, efficiency)
    return total_kwh


def _tiers(site: Site) -> tuple[tuple[float, float], ...]:
    feeders = site.all_of(FeederSpec).values()
    priorities, total = sorted({each.priority for each in feeders}), sum(each.share for each in feeders)
    high, low = OTHER_L_PER_KWH
    costs = [high + (low - high) * rank / max(1, len(priorities) - 2) for rank in range(len(priorities) - 1)]
    shares = [sum(each.share for each in feeders if each.priority == level) / total for level in priorities]
    return tuple(zip(shares, [CRITICAL_L_PER_KWH, *costs], strict=True))
