"""The views of a site that several rules share."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from controller.site.assets.dump import DumpSpec
from controller.site.assets.penstock import PenstockSpec
from controller.site.assets.pump import PumpRating, PumpSpec
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.assets.reversible import ReversibleSpec
from controller.site.assets.turbine import TurbineRating, TurbineSpec
from controller.site.reading.problems import KeyPath
from controller.site.schema import Demand, Site

Rating = TypeVar("Rating", TurbineRating, PumpRating)


@dataclass(frozen=True)
class Machine(Generic[Rating]):
    """A turbine or a pump, whether it stands alone or is one side of a reversible machine."""

    path: KeyPath
    rating: Rating
    penstock: str

    @property
    def name(self) -> str:
        return self.path[1]


def turbines(site: Site) -> list[Machine[TurbineRating]]:
    return [
        *(Machine(("assets", name), spec, spec.penstock) for name, spec in site.all_of(TurbineSpec).items()),
        *(
            Machine(("assets", name, "turbine"), spec.turbine, spec.penstock)
            for name, spec in site.all_of(ReversibleSpec).items()
        ),
    ]


def pumps(site: Site) -> list[Machine[PumpRating]]:
    return [
        *(Machine(("assets", name), spec, spec.penstock) for name, spec in site.all_of(PumpSpec).items()),
        *(
            Machine(("assets", name, "pump"), spec.pump, spec.penstock)
            for name, spec in site.all_of(ReversibleSpec).items()
        ),
    ]


def waterway(site: Site, penstock: str) -> tuple[PenstockSpec, ReservoirSpec]:
    """A pipe and the reservoir above it."""
    pipe = site.all_of(PenstockSpec)[penstock]
    return pipe, site.all_of(ReservoirSpec)[pipe.upper]


def demand_range_kw(site: Site) -> tuple[float, float] | None:
    """The demand in the quietest and the busiest hour, or None if the site states no demand."""
    demand = site.simulation.demand
    if demand == Demand():
        return None
    shape = [hour / max(demand.daily_shape) for hour in demand.daily_shape]
    peak_kw = demand.mean_kw * len(shape) / sum(shape)
    return min(shape) * peak_kw, peak_kw


def least_demand_kw(site: Site) -> float:
    return (demand_range_kw(site) or (0.0, 0.0))[0]


def absorbable_kw(site: Site) -> float:
    """The surplus that can be taken at once, with no machine to start."""
    return site.battery.charge_kw + sum(dump.rated_kw for dump in site.all_of(DumpSpec).values())
