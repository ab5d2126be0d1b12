"""Checks a weather file's clock against the sun. It needs no pvlib, so a site without PV never loads it."""

import numpy as np

from hil.studies.inputs.clock import DAYS
from hil.studies.inputs.numbers import Floats

TOLERANCE_H = 20 / 60  # morning fog or afternoon cloud moves a sound file by less


def noon_error_h(sunshine: Floats, hours: Floats, longitude: float, utc_offset_h: float) -> float:
    """Hours to add to the file's clock to centre its sunshine on solar noon; 0 if it has no daily peak.

    `hours` has the middle of each value's step, from 1 January 00:00.
    Only the brightest day in each five counts, since a clear day is symmetric and a cloudy one is not.
    """
    season = 2 * np.pi * (hours / 24 - 80.5) / DAYS
    equation_of_time_h = (9.87 * np.sin(2 * season) - 7.53 * np.cos(season) - 1.5 * np.sin(season)) / 60
    from_noon_h = hours - utc_offset_h + longitude / 15 + equation_of_time_h - 12
    # Days run from solar midnight, which is far from the clock's in a file written in UTC.
    days = np.floor((hours - utc_offset_h + longitude / 15) / 24).astype(np.int64) % DAYS
    daily = np.bincount(days, sunshine, minlength=DAYS).reshape(-1, 5)
    weights = sunshine * (daily == daily.max(axis=1, keepdims=True)).ravel()[days]
    centre = (weights * np.exp(2j * np.pi * from_noon_h / 24)).sum()
    if abs(centre) <= 0.1 * weights.sum():
        return 0.0
    return float(-np.angle(centre) * 24 / (2 * np.pi))


def delayed(values: Floats, delay_h: float) -> Floats:
    """Hourly means moved later round the year. A fraction shares each hour between two and keeps the sum."""
    whole, part = divmod(delay_h, 1)
    return (1 - part) * np.roll(values, int(whole)) + part * np.roll(values, int(whole) + 1)
