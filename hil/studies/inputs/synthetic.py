"""A seeded stand-in for weather and demand. Each series has the stated mean exactly."""

from math import exp, sqrt

import numpy as np

from controller.site.schema import Demand, Location
from hil.studies.inputs.clock import DAYS, HOURS
from hil.studies.inputs.numbers import Floats

# A stream each, so that changing one setting leaves the other series as they were.
WIND, CLOUD, TEMPERATURE, DEMAND = range(4)

WEIBULL_SHAPE = 2.0
WIND_MEMORY_H = 12.0
OVERCAST_SHARE = 0.08  # of a clear day's sunshine
DEMAND_DEVIATION = 0.05


def wind_m_s(mean_m_s: float, seed: int) -> Floats:
    """The quantiles of a Weibull distribution, in the order of a slowly wandering series."""
    ranks = _wander(seed, WIND, HOURS, WIND_MEMORY_H).argsort().argsort()
    speeds = (-np.log1p(-(ranks + 0.5) / HOURS)) ** (1 / WEIBULL_SHAPE)
    return np.asarray(speeds * mean_m_s / speeds.mean())


def ghi_w_m2(clear_w_m2: Floats, clearness: float, seed: int) -> Floats:
    """The clear sky times a share for each day."""
    weather = 1.5 * _wander(seed, CLOUD, DAYS, 1.5)
    daily = clear_w_m2.reshape(DAYS, 24).sum(axis=1)
    low, high = -40.0, 40.0
    for _ in range(50):  # bisects for the bias that gives the stated clearness
        bias = (low + high) / 2
        shares = OVERCAST_SHARE + (1 - OVERCAST_SHARE) / (1 + np.exp(-weather - bias))
        low, high = (bias, high) if shares @ daily < clearness * daily.sum() else (low, bias)
    return np.asarray(clear_w_m2 * np.repeat(shares, 24))


def temperature_c(mean_c: float, location: Location, utc_offset_h: float, seed: int) -> Floats:
    """Coldest in late January in the north, warmest at 15:00 solar time, with spells of a few days."""
    hours = np.arange(HOURS) + 0.5
    seasonal = -0.2 * location.latitude * np.cos(2 * np.pi * (hours / 24 - 20) / DAYS)
    daily = 4 * np.cos(2 * np.pi * (hours - utc_offset_h + location.longitude / 15 - 15) / 24)
    swing = seasonal + daily + 2 * _wander(seed, TEMPERATURE, HOURS, 72)
    return np.asarray(mean_c + swing - swing.mean())


def demand_kw(demand: Demand, seed: int) -> Floats:
    days = 1 + DEMAND_DEVIATION * np.clip(_wander(seed, DEMAND, DAYS, 2), -2, 2)
    values = np.outer(days, np.array(demand.daily_shape) / max(demand.daily_shape)).ravel()
    return np.asarray(values * demand.mean_kw / values.mean())


def _wander(seed: int, stream: int, count: int, memory_steps: float) -> Floats:
    """A first-order autoregressive series with mean 0 and deviation 1."""
    shocks = np.random.default_rng([seed, stream]).standard_normal(count).tolist()
    kept = exp(-1 / memory_steps)
    fresh = sqrt(1 - kept**2)
    values = shocks[:1]
    for shock in shocks[1:]:
        values.append(kept * values[-1] + fresh * shock)
    return np.array(values, dtype=np.float64)
