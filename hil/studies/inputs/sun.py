"""The sun's path and the irradiance on an array. The only module here that imports pvlib and pandas."""

import warnings
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd
from pvlib import atmosphere, clearsky, irradiance, solarposition

from controller.site.assets.pv import PvSpec
from controller.site.schema import Location
from hil.studies.inputs.clock import HOUR_S, HOURS
from hil.studies.inputs.numbers import Floats

ALBEDO = 0.2
# The sky model divides by the cosine of the zenith, which would turn a dim sunrise into a spike.
MAX_ZENITH_DEG = 85.0
MAX_CLEARNESS = 0.85  # the share of the sunshine above the air that a very clear sky lets through
DAY_NUMBER = np.arange(HOURS) // 24 + 1


@dataclass(frozen=True)
class Sun:
    """Where the sun stands in the middle of the lit part of each hour of the year."""

    location: Location
    zenith_deg: Floats
    azimuth_deg: Floats
    lit_share: Floats

    def clear_ghi_w_m2(self) -> Floats:
        pressure_pa = atmosphere.alt2pres(self.location.altitude_m)
        sky = clearsky.simplified_solis(
            np.maximum(90 - self.zenith_deg, 0),
            pressure=pressure_pa,
            dni_extra=irradiance.get_extra_radiation(DAY_NUMBER),
        )
        return np.asarray(sky["ghi"] * self.lit_share)

    def on_array_w_m2(self, array: PvSpec, ghi_w_m2: Floats, dni_w_m2: Floats) -> Floats:
        """Hay and Davies's sky, with Erbs's estimate where direct irradiance is NaN.

        Diffuse light is what the beam leaves of the global, so a flat array gets exactly the global.
        """
        zenith_deg = np.minimum(self.zenith_deg, MAX_ZENITH_DEG)
        cos_zenith = np.cos(np.radians(zenith_deg))
        above_air_w_m2 = irradiance.get_extra_radiation(DAY_NUMBER)
        estimate_w_m2 = irradiance.erbs(ghi_w_m2, zenith_deg, DAY_NUMBER)["dni"]
        direct_w_m2 = np.minimum(
            np.where(np.isnan(dni_w_m2), estimate_w_m2, dni_w_m2),
            np.minimum(ghi_w_m2 / cos_zenith, above_air_w_m2 * self.lit_share),
        )
        equator_deg = 180.0 if self.location.latitude >= 0 else 0.0
        total = irradiance.get_total_irradiance(
            array.tilt_deg,
            equator_deg if array.azimuth_deg is None else array.azimuth_deg,
            zenith_deg,
            self.azimuth_deg,
            dni=direct_w_m2,
            ghi=ghi_w_m2,
            dhi=np.maximum(ghi_w_m2 - direct_w_m2 * cos_zenith, 0),
            dni_extra=above_air_w_m2,
            albedo=ALBEDO,
            model="haydavies",
        )
        return np.asarray(total["poa_global"])

    def ghi_behind_w_m2(self, array: PvSpec, on_array_w_m2: Floats) -> Floats:
        """The global irradiance that puts this much on the array, or else the one that comes nearest."""
        height = np.cos(np.radians(np.minimum(self.zenith_deg, MAX_ZENITH_DEG)))
        clearest_w_m2 = MAX_CLEARNESS * irradiance.get_extra_radiation(DAY_NUMBER) * height
        # A table, not a bisection: with the sun behind the array, a clearer sky can put less on it.
        shares, unknown = np.linspace(0, 1, 25), np.full(HOURS, np.nan)
        tried = np.array([self.on_array_w_m2(array, share * clearest_w_m2, unknown) for share in shares])
        wanted, hours = np.minimum(on_array_w_m2, tried.max(axis=0)), np.arange(HOURS)
        crosses = (tried[:-1] - wanted) * (tried[1:] - wanted) <= 0
        # Where several skies fit, take the one most like that day's well-lit hours.
        dimmest, weights = shares[crosses.argmax(axis=0)].reshape(-1, 24), wanted.reshape(-1, 24) ** 2
        usual = np.repeat((dimmest * weights).sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-9), 24)
        below = np.where(crosses, np.abs(shares[:-1, None] - usual), np.inf).argmin(axis=0)
        low, rise = tried[below, hours], tried[below + 1, hours] - tried[below, hours]
        between = np.divide(wanted - low, rise, out=np.zeros(HOURS), where=rise != 0)
        return np.asarray((shares[below] + between * shares[1]) * clearest_w_m2)


def trace_sun(location: Location, start: datetime) -> Sun:
    def position(hours: Floats) -> tuple[Floats, Floats]:
        times = pd.to_datetime(np.rint(start.timestamp() + hours * HOUR_S).astype(int), unit="s", utc=True)
        # Good to about 0.01°, and several times quicker than pvlib's default.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "DatetimeIndex.dayofyear is deprecated")  # inside pvlib
            found = solarposition.ephemeris(times, location.latitude, location.longitude)
        return found["apparent_elevation"].to_numpy(), found["azimuth"].to_numpy()

    edges = np.arange(HOURS + 1, dtype=np.float64)
    elevation_deg, _ = position(edges)
    before, after = elevation_deg[:-1], elevation_deg[1:]
    lit_share = (np.maximum(before, 0) + np.maximum(after, 0)) / (np.abs(before) + np.abs(after))
    # At sunrise the sun may be below the horizon at half past, though the hour has light.
    middle = np.where(lit_share == 0, 0.5, np.where(before < 0, 1 - lit_share / 2, lit_share / 2))
    elevation_deg, azimuth_deg = position(edges[:-1] + middle)
    return Sun(location, 90 - elevation_deg, azimuth_deg, lit_share)
