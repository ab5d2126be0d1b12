"""The weather and demand that a plant stands in."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import exp, sqrt
from random import Random
from typing import Protocol

from controller.site.schema import Simulation

GUST_S, CLOUD_S, DEMAND_S = 20.0, 90.0, 30.0  # how long each kind of swing is remembered


@dataclass(slots=True)
class Conditions:
    """Means, and the present swing about each as a share of it."""

    wind_m_s: float
    wind_height_m: float | None  # None: the speed is already that at the hub
    irradiance_w_m2: Mapping[str, float]  # by PV asset
    temperature_c: float
    demand_kw: float
    gust: float = 0.0  # of the wind's power, so three times that of its speed
    cloud: float = 0.0
    demand_swing: float = 0.0
    river_m3_s: float | None = None  # None: each river has its own usual flow


class Surroundings(Protocol):
    @property
    def start_local_s(self) -> float:
        """The calendar at time 0, in seconds since a Monday's midnight."""

    def at(self, time_s: float) -> Conditions: ...


class Swing:
    """Seeded red noise within ±1 whose mean over each block is zero, so it adds no energy to the data."""

    def __init__(self, seed: str, deviation: float, memory_s: float, block_s: float) -> None:
        self.seed = seed
        self.deviation = deviation
        self.keep = exp(-1 / memory_s)
        self.block_s = round(block_s)
        self.block = -1
        self.samples: list[float] = []

    def at(self, time_s: float) -> float:
        block, within_s = divmod(time_s, self.block_s)
        if block != self.block:
            self.block = int(block)
            self.samples = self._draw()
        second = int(within_s)
        before, after = self.samples[second], self.samples[second + 1]
        return before + (after - before) * (within_s - second)

    def _draw(self) -> list[float]:
        gauss = Random(f"{self.seed}/{self.block}").gauss
        fresh = self.deviation * sqrt(1 - self.keep**2)
        samples = [gauss(0, self.deviation)]
        for _ in range(self.block_s):
            samples.append(self.keep * samples[-1] + gauss(0, fresh))
        samples = [max(-0.9, min(0.9, sample)) for sample in samples]
        mean = sum(samples) / len(samples)
        return [max(-1.0, min(1.0, sample - mean)) for sample in samples]


class Gusty:
    """Adds gusts, passing cloud and the flicker of demand to other surroundings."""

    def __init__(self, means: Surroundings, simulation: Simulation, block_s: float = 600) -> None:
        self.means = means
        self.start_local_s = means.start_local_s
        self.gust = Swing(f"gust/{simulation.seed}", 3 * simulation.turbulence, GUST_S, block_s)
        self.cloud = Swing(f"cloud/{simulation.seed}", simulation.cloud, CLOUD_S, block_s)
        self.demand = Swing(f"demand/{simulation.seed}", simulation.demand_noise, DEMAND_S, block_s)

    def at(self, time_s: float) -> Conditions:
        mean = self.means.at(time_s)
        return Conditions(
            mean.wind_m_s,
            mean.wind_height_m,
            mean.irradiance_w_m2,
            mean.temperature_c,
            mean.demand_kw,
            self.gust.at(time_s),
            self.cloud.at(time_s),
            self.demand.at(time_s),
            mean.river_m3_s,
        )


Track = Sequence[tuple[float, float]]


@dataclass
class Script:
    """Surroundings given as (seconds, value) points, linear between them and flat beyond."""

    arrays: Sequence[str]
    wind_m_s: Track = ((0, 0),)
    irradiance_w_m2: Track = ((0, 0),)
    demand_kw: Track = ((0, 0),)
    temperature_c: float = 15.0
    river_m3_s: Track | None = None
    start_local_s: float = 12 * 3600.0

    def at(self, time_s: float) -> Conditions:
        sun = dict.fromkeys(self.arrays, follow(self.irradiance_w_m2, time_s))
        wind_m_s, demand_kw = follow(self.wind_m_s, time_s), follow(self.demand_kw, time_s)
        river_m3_s = follow(self.river_m3_s, time_s) if self.river_m3_s else None
        return Conditions(wind_m_s, None, sun, self.temperature_c, demand_kw, river_m3_s=river_m3_s)


def follow(track: Track, time_s: float) -> float:
    index = bisect_right(track, time_s, key=lambda point: point[0])
    if index == 0 or index == len(track):
        return track[-1 if index else 0][1]
    (from_s, before), (to_s, after) = track[index - 1], track[index]
    return before + (after - before) * (time_s - from_s) / (to_s - from_s)
