"""What a schedule is asked for, and what it says. Data only: the model and the check both read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo

from controller.site.assets.battery import BatterySpec
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.assets.source import SourceSpec
from controller.site.schema import Site


def renewables(site: Site) -> dict[str, SourceSpec]:
    return site.all_of(SourceSpec)


def scheduled_batteries(site: Site) -> dict[str, BatterySpec]:
    return {name: spec for name, spec in site.all_of(BatterySpec).items() if spec.role != "bridging"}


def initial_levels(site: Site) -> dict[str, float]:
    charges = {name: spec.initial_soc for name, spec in scheduled_batteries(site).items()}
    return charges | {name: spec.initial_fill for name, spec in site.all_of(ReservoirSpec).items()}


@dataclass(frozen=True)
class Forecast:
    """Means over even steps."""

    start: datetime  # in UTC
    step_h: float
    zone: tzinfo  # of the calendar by which daily needs fall due
    demand_kw: Sequence[float]
    available_kw: Mapping[str, Sequence[float]]
    river_m3_s: Mapping[str, Sequence[float]] = field(default_factory=dict)  # its usual flow if absent

    @property
    def times(self) -> list[datetime]:
        return [self.start + timedelta(hours=n * self.step_h) for n in range(len(self.demand_kw))]


@dataclass(frozen=True)
class Problem:
    site: Site
    forecast: Forecast
    levels: Mapping[str, float]  # each store's charge or fill at the start, from 0 to 1
    running: frozenset[str] = frozenset()  # generators that need no start in the first step
    max_starts: int | None = None  # of all generators together
    drain: bool = False


@dataclass
class Step:
    power_kw: dict[str, float] = field(default_factory=dict)  # into the bus; a feeder's is demand served
    setpoint: dict[str, float] = field(default_factory=dict)
    running: dict[str, float] = field(default_factory=dict)  # 1 or 0, by generator
    flow_m3_s: dict[str, float] = field(default_factory=dict)  # through a machine; negative up a penstock
    spill_m3_s: dict[str, float] = field(default_factory=dict)
    level: dict[str, float] = field(default_factory=dict)  # charge or fill at the step's end


@dataclass
class Schedule:
    steps: list[Step]
    fuel_l: float  # without start cost
    start_cost_l: float
    starts: int
    unserved_kwh: float
    deferred_kwh: float  # what deferrable loads needed and do not get
    end_shortfall_kwh: float  # by how much the stores end below their start; 0 when they may drain
    optimal: bool  # whether that was proven in time
