"""The irradiance on each of a site's arrays, from whichever measure of sunshine a weather file has."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from controller.errors import InputError
from controller.site.assets.pv import PvSpec
from controller.site.schema import Location
from hil.studies.inputs.assumed import Assumed
from hil.studies.inputs.clock import HOURS, standard_offset_h, year_start
from hil.studies.inputs.noon import delayed
from hil.studies.inputs.numbers import Floats
from hil.studies.inputs.weather import Weather

MAX_NIGHT_SHARE = 0.05
MAX_W_M2 = 1600.0


def on_arrays(
    arrays: dict[str, PvSpec],
    weather: Weather,
    location: Location,
    delay_h: float,
    air_c: Floats,
    assumed: Assumed,
    notices: list[str],
) -> dict[str, Floats]:
    """`delay_h` moves the file's hours onto the local ones, where `air_c` already is."""
    measure = weather.sunshine
    if not arrays or measure is None or not weather.series[measure].any():
        return {name: np.zeros(HOURS) for name in arrays}
    from hil.studies.inputs.sun import trace_sun  # pvlib is slow to import

    # The sun is traced at the true time of each row; only the result is moved onto the local hours.
    sun = trace_sun(location, year_start(standard_offset_h(location.timezone)) + timedelta(hours=delay_h))
    sunshine, plane = weather.series[measure], weather.plane
    night_share = sunshine[sun.lit_share == 0].sum() / sunshine.sum()
    if night_share > MAX_NIGHT_SHARE:
        raise InputError(
            f"{weather.path}: {night_share:.0%} of the sunshine falls at night at latitude "
            f"{location.latitude:g}; check the file's irradiance columns, and its place and clock "
            f"({assumed.option('latitude=DEGREES')}, longitude, timezone)"
        )
    if measure == "pv_w_kwp":
        notices.append(
            "The file has an array's modelled output, not irradiance. Each array here gives the same output "
            "per kWp, so the file's tilt and losses apply in place of the site's."
        )
        return {name: _giving(pv, delayed(sunshine, delay_h), air_c) for name, pv in arrays.items()}
    if measure == "poa_w_m2" and plane is None:
        notices.append(
            "The irradiance is on a plane that the file does not describe, so every array is taken to lie in "
            f"it ({assumed.option('tilt_deg=DEGREES')}, and azimuth_deg)."
        )
        return dict.fromkeys(arrays, delayed(sunshine, delay_h))
    dni_w_m2 = weather.series.get("dni_w_m2")
    if dni_w_m2 is None or not np.nansum(dni_w_m2) or measure == "poa_w_m2":
        dni_w_m2 = np.full(HOURS, np.nan)
    if measure == "poa_w_m2" and plane:
        notices.append(
            f"The irradiance is on a plane tilted {plane.tilt_deg:g}°, so the global is worked back from "
            f"it and carried to each array ({assumed.option('tilt_deg=DEGREES')}, and azimuth_deg)."
        )
        recorded = PvSpec(peak_kw=1, tilt_deg=plane.tilt_deg, azimuth_deg=plane.azimuth_deg)
        ghi_w_m2 = sun.ghi_behind_w_m2(recorded, sunshine)
        # What the sky model cannot account for, mostly at dawn and dusk, falls on every array alike.
        rest_w_m2 = sunshine - sun.on_array_w_m2(recorded, ghi_w_m2, dni_w_m2)
    else:
        ghi_w_m2, rest_w_m2 = sunshine, np.zeros(HOURS)
        if hours := int((np.isnan(dni_w_m2) & (ghi_w_m2 > 0)).sum()):
            notices.append(
                f"Direct irradiance is missing for {hours} h of daylight and is estimated from the global."
            )
    return {
        name: delayed(np.maximum(sun.on_array_w_m2(pv, ghi_w_m2, dni_w_m2) + rest_w_m2, 0), delay_h)
        for name, pv in arrays.items()
    }


def _giving(array: PvSpec, output_w_kwp: Floats, air_c: Floats) -> Floats:
    """The irradiance at which the array gives this output, before its inverter's limit."""
    one_kwp = replace(array, peak_kw=1.0, inverter_kw=10.0)
    found = np.zeros(HOURS)
    for hour in np.flatnonzero(output_w_kwp):
        guess_w_m2 = wanted_w = float(output_w_kwp[hour])
        for _ in range(8):  # output is nearly in proportion to irradiance, so each pass gains about a digit
            given_w = 1000 * one_kwp.power_kw(guess_w_m2, float(air_c[hour]))
            guess_w_m2 = min(guess_w_m2 * wanted_w / given_w, MAX_W_M2) if given_w else MAX_W_M2
        found[hour] = guess_w_m2
    return found
