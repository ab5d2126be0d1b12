"""The year in kW: what wind, sun and current could give before any curtailment, and the demand."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from controller.physics.wind import shear_factor
from controller.site.assets.deferrable import DeferrableSpec
from controller.site.assets.pv import PvSpec
from controller.site.assets.source import SourceSpec
from controller.site.assets.wind import WindSpec
from controller.site.schema import Site
from hil.studies.inputs.numbers import Floats
from hil.studies.inputs.year import Year


@dataclass(frozen=True)
class Available:
    """In kW, for each step of the year."""

    pv: Floats
    wind: Floats
    current: Floats  # and any other source that is neither wind nor PV

    @classmethod
    def of(cls, year: Year, scale: float = 1.0) -> "Available":
        """`scale` multiplies the irradiance and the speeds of wind and water."""
        site, nothing = year.site, np.zeros(len(year.demand_kw))
        return cls(
            sum((_pv_kw(year, name, spec, scale) for name, spec in site.all_of(PvSpec).items()), nothing),
            sum((_wind_kw(year, spec, scale) for spec in site.all_of(WindSpec).values()), nothing),
            sum((_current_kw(year, spec, scale) for spec in site.all_of(SourceSpec).values()), nothing),
        )

    @property
    def total(self) -> Floats:
        return self.pv + self.wind + self.current


def mean_deferred_kw(site: Site) -> float:
    return sum(load.daily_kwh for load in site.all_of(DeferrableSpec).values()) / 24


def demand_kw(year: Year) -> Floats:
    """With the deferrable loads spread evenly."""
    return np.asarray(np.array(year.demand_kw) + mean_deferred_kw(year.site))


def _hub_wind_m_s(year: Year, spec: WindSpec) -> Floats:
    factor = shear_factor(year.wind_height_m, spec.hub_height_m, spec.shear_exponent)
    return np.asarray(np.array(year.wind_m_s) * factor)


def _pv_kw(year: Year, name: str, spec: PvSpec, scale: float) -> Floats:
    power_kw = cache(spec.power_kw)  # an hour's weather repeats over shorter steps
    weather = zip(year.irradiance_w_m2[name], year.temperature_c, strict=True)
    return np.array([power_kw(scale * sun_w_m2, air_c) for sun_w_m2, air_c in weather])


def _wind_kw(year: Year, spec: WindSpec, scale: float) -> Floats:
    density = spec.density_kg_m3(year.site.location.altitude_m)
    speeds, index = np.unique(scale * _hub_wind_m_s(year, spec), return_inverse=True)
    powers = [
        spec.power_kw(speed, density) if speed <= spec.cut_out_m_s else 0.0 for speed in speeds.tolist()
    ]
    return np.array(powers)[index]


def _current_kw(year: Year, spec: SourceSpec, scale: float) -> Floats:
    flows: Sequence[float | None] = year.river_m3_s or [None] * len(year.demand_kw)
    powers = {flow: spec.usual_kw(flow, scale) for flow in set(flows)}
    return np.array([powers[flow] for flow in flows])
