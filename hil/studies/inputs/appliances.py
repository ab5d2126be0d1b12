"""Appliances, with their power and hours of use, as a year of demand."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hil.studies.inputs.clock import DAYS
from hil.studies.inputs.description import Description
from hil.studies.inputs.numbers import Floats

MONTH_DAYS = 30


@dataclass(frozen=True)
class Appliance:
    name: str
    power_kw: float  # of all of its kind together, while in use
    hours: float  # on a day of use
    share_of_days: float
    timing: Floats | None  # how its use is shared among the 24 hours, if the table says


def appliance_year_kw(appliances: list[Appliance], daily_shape: Sequence[float]) -> Floats:
    """8,760 hourly means. An appliance's days of use are spread evenly over the year."""
    demand_kw = np.zeros((DAYS, 24))
    for each in appliances:
        used = np.diff(np.ceil(np.arange(DAYS + 1) * each.share_of_days - 1e-9))
        on = (
            _spread(each.hours, np.array(daily_shape, dtype=np.float64))
            if each.timing is None
            else each.hours * each.timing
        )
        demand_kw += np.outer(used, each.power_kw * on)
    return demand_kw.ravel()


def describe_appliances(appliances: list[Appliance]) -> Description:
    mean_kwh = sum(each.power_kw * each.hours * each.share_of_days for each in appliances)
    details = {
        "kwh_a_day": mean_kwh,
        "kwh_a_day_with_all_in_use": sum(each.power_kw * each.hours for each in appliances),
        "kwh_a_month": MONTH_DAYS * mean_kwh,
        "connected_kw": sum(each.power_kw for each in appliances),
    }
    return Description("appliances", len(appliances), None, {"load_kw": mean_kwh / 24}, details)


def _spread(hours: float, shape: Floats) -> Floats:
    """The share of each hour that it is on: in proportion to `shape`, but never more than all of one."""
    weights, full = shape / shape.max() + 1e-9, np.zeros(24, dtype=np.bool_)
    while not full.all():
        on = np.where(full, 1.0, weights * (hours - full.sum()) / weights[~full].sum())
        if (on <= 1).all():
            return on
        full |= on > 1
    return np.ones(24)
