"""Wind and hydro of equal rating that hold a constant output."""

from collections.abc import Iterator

import numpy as np

from controller.physics.hydraulics import turbine_flow_m3_s
from controller.site.assets.battery import BatterySpec
from controller.site.assets.intake import IntakeSpec
from controller.site.assets.river import RiverSpec
from controller.site.assets.wind import WindSpec
from controller.site.review.plant import turbines, waterway
from hil.studies.available import Available
from hil.studies.inputs.year import Year
from hil.studies.methods.working import Method, n


def methods(year: Year, available: Available) -> Iterator[Method]:
    site, firm_kw = year.site, year.site.control.firm_kw
    if firm_kw is None:
        return
    method = Method("Firm-power ratings")
    method.step("Rating N of wind, of hydro and of the backup", "the firm output", firm_kw, "kW")
    wind_kw = float(np.minimum(available.wind, firm_kw).mean())
    share = method.step("Capacity factor of wind, on N", f"{n(wind_kw)} / {n(firm_kw)}", wind_kw / firm_kw)
    rest = method.step("Capacity factor of hydro, which gives the rest", f"1 − {n(share)}", 1 - share)
    method.step("Hydro energy in a year", f"{n(rest)} × {n(firm_kw)} × 8,760", rest * firm_kw * 8760, "kWh")
    fitted_kw = {
        "Wind": sum(spec.rated_kw for spec in site.all_of(WindSpec).values()),
        "Hydro": sum(turbine.rating.rated_kw for turbine in turbines(site)),
        "The backup battery": sum(
            b.discharge_kw for b in site.all_of(BatterySpec).values() if b.role == "backup"
        ),
    }
    if both_kw := fitted_kw["Wind"] + fitted_kw["Hydro"]:
        method.step("Capacity factor of the two as fitted", f"{n(firm_kw)} / {n(both_kw)}", firm_kw / both_kw)
    method.notes.extend(
        f"{what} gives {n(kw)} kW, less than N." for what, kw in fitted_kw.items() if kw < firm_kw
    )
    if turbines(site):
        _water(method, year, firm_kw, rest)
    yield method


def _water(method: Method, year: Year, firm_kw: float, hydro_share: float) -> None:
    """At the largest turbine's head and efficiency."""
    turbine = max(turbines(year.site), key=lambda each: each.rating.rated_kw)
    pipe, tank = waterway(year.site, turbine.penstock)
    flow_m3_s = turbine_flow_m3_s(firm_kw, pipe.head_m, pipe.k, turbine.rating.efficiency)
    needed = method.step(
        "Mean flow that hydro needs", f"{n(hydro_share)} × {n(flow_m3_s)}", hydro_share * flow_m3_s, "m³/s"
    )
    taken = 0.0
    for name, river in year.site.all_of(RiverSpec).items():
        intakes = year.site.all_of(IntakeSpec).values()
        most_m3_s = sum(
            each.max_m3_s for each in intakes if (each.river, each.reservoir) == (name, pipe.upper)
        )
        spare = np.array(year.river_m3_s or [river.flow_m3_s]) - river.ecological_m3_s
        taken += float(spare.clip(0, most_m3_s).mean())
    working = f"{n(tank.inflow_m3_s)} natural + {n(taken)} from intakes"
    if method.step("Mean inflow available", working, tank.inflow_m3_s + taken, "m³/s") < needed:
        method.notes.append(
            "The inflow cannot hold N all year, and wind of rating N has no surplus to pump with."
        )
