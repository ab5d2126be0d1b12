"""The series that the linear program sees, for the sizes in the site file."""

from typing import NamedTuple

import numpy as np

from controller.physics.hydraulics import stored_kwh
from controller.site.assets.intake import IntakeSpec
from controller.site.assets.river import RiverSpec
from controller.site.assets.source import SourceSpec
from controller.site.review.plant import turbines, waterway
from hil.studies.available import mean_deferred_kw
from hil.studies.inputs.numbers import Floats
from hil.studies.inputs.year import Year
from hil.studies.planned import true_hours


class Supply(NamedTuple):
    """Hourly means."""

    demand_kw: Floats
    deferred_kw: Floats  # the deferrable loads, spread evenly
    wind_kw: Floats
    pv_kw: Floats
    current_kw: Floats  # from every source that is neither wind nor PV
    inflow_kw: Floats  # water that arrives by itself, as the electricity that it will give


def supply_of(year: Year, hours: int) -> Supply:
    site = year.site
    demand_kw, wind_kw, pv_kw = true_hours(year)[:hours].T
    river_m3_s = None
    if year.river_m3_s is not None:
        river_m3_s = np.reshape(year.river_m3_s, (-1, round(3600 / year.step_s))).mean(axis=1)[:hours]
    current_kw, inflow_kw = np.zeros(hours), np.zeros(hours)
    for source in site.all_of(SourceSpec).values():
        flows = [None] * hours if river_m3_s is None else river_m3_s.tolist()
        current_kw += [source.usual_kw(flow_m3_s) for flow_m3_s in flows]
    by_tank = {waterway(site, each.penstock)[0].upper: each for each in turbines(site)}
    for name, turbine in by_tank.items():
        pipe, tank = waterway(site, turbine.penstock)
        flow_m3_s = np.full(hours, tank.inflow_m3_s)
        for gate in (gate for gate in site.all_of(IntakeSpec).values() if gate.reservoir == name):
            river = site.all_of(RiverSpec)[gate.river]
            spare_m3_s = (river.flow_m3_s if river_m3_s is None else river_m3_s) - river.ecological_m3_s
            flow_m3_s += np.clip(spare_m3_s, 0, gate.max_m3_s)
        inflow_kw += flow_m3_s * stored_kwh(3600, pipe.head_m + tank.height_m / 2, turbine.rating.efficiency)
    deferred_kw = np.full(hours, mean_deferred_kw(site))
    return Supply(demand_kw, deferred_kw, wind_kw, pv_kw, current_kw, inflow_kw)
