"""Flow against head, the tank and the pump."""

from collections.abc import Iterator
from math import pi, sqrt

from controller.physics import hydraulics
from controller.site.assets.pump import PumpRating
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.assets.turbine import TurbineRating
from controller.site.review.plant import Machine, pumps, turbines, waterway
from controller.site.schema import Site
from controller.site.waterways import rated_flow_m3_s
from hil.studies.available import Available, demand_kw
from hil.studies.inputs.year import Year
from hil.studies.methods.working import Method, n

LEVELS = (("empty", 0.0), ("a quarter full", 0.25), ("half full", 0.5), ("full", 1.0))
HEIGHT_SHARES = (0.5, 0.75, 1.0, 1.25, 1.5)


def tank_diameter_m(volume_m3: float, height_m: float) -> float:
    return sqrt(4 * volume_m3 / (pi * height_m))


def methods(year: Year, available: Available) -> Iterator[Method]:
    for turbine in turbines(year.site):
        yield _flow(year.site, turbine)
        yield _tank(year, available, turbine)
    for pump in pumps(year.site):
        yield _pump(year.site, available, pump)


def _flow(site: Site, turbine: Machine[TurbineRating]) -> Method:
    pipe, tank = waterway(site, turbine.penstock)
    rated_kw, efficiency = turbine.rating.rated_kw, turbine.rating.efficiency
    method = Method(f"Flow against head ({turbine.name})")
    working = f"8 × {n(pipe.friction_factor)} × {n(pipe.length_m)} / (π² × 9.81 × {n(pipe.diameter_m)}⁵)"
    k = method.step("The pipe's loss coefficient k", working, pipe.k, "s²/m⁵")
    for level, share in LEVELS:
        head_m = pipe.head_m + share * tank.height_m
        if rated_kw > (most_kw := hydraulics.peak_power_kw(head_m, k, efficiency)):
            method.notes.append(f"With the tank {level}, no flow gives over {n(most_kw)} kW: widen the pipe.")
            continue
        method.step(
            f"Flow Q for {n(rated_kw)} kW at {n(head_m)} m, tank {level}",
            f"smaller root of {n(efficiency)} × 9.81 × Q × ({n(head_m)} − {n(k)} × Q²) = {n(rated_kw)}",
            hydraulics.turbine_flow_m3_s(rated_kw, head_m, k, efficiency),
            "m³/s",
        )
    peak = method.step(
        "Flow beyond which power falls, tank empty",
        f"√({n(pipe.head_m)} / (3 × {n(k)}))",
        hydraulics.peak_flow_m3_s(pipe.head_m, k),
        "m³/s",
    )
    method.step(
        "Power at that flow",
        f"{n(efficiency)} × 9.81 × {n(peak)} × ⅔ × {n(pipe.head_m)}",
        hydraulics.peak_power_kw(pipe.head_m, k, efficiency),
        "kW",
    )
    return method


def _tank(year: Year, available: Available, turbine: Machine[TurbineRating]) -> Method:
    pipe, tank = waterway(year.site, turbine.penstock)
    efficiency, flow_m3_s = turbine.rating.efficiency, rated_flow_m3_s(turbine.rating, pipe)
    method = Method(f"Tank ({pipe.upper}, for {turbine.name})")
    method.step("Water for an hour at full output", f"{n(flow_m3_s)} × 3,600", 3600 * flow_m3_s, "m³")
    kwh_m3 = method.step(
        "Energy in a cubic metre, at full output and the lowest head",
        f"{n(efficiency)} × 9.81 × ({n(pipe.head_m)} − {n(pipe.k)} × {n(flow_m3_s)}²) / 3,600",
        hydraulics.stored_kwh(1, pipe.head_m - pipe.k * flow_m3_s**2, efficiency),
        "kWh",
    )
    method.step(
        "Energy in this tank, at least", f"{n(tank.volume_m3)} × {n(kwh_m3)}", tank.volume_m3 * kwh_m3, "kWh"
    )
    short_kw = (demand_kw(year) - available.total).clip(0, turbine.rating.rated_kw)
    days_kwh = 24 * short_kw.reshape(-1, round(86400 / year.step_s)).mean(axis=1)
    for day, kwh in (("the mean", days_kwh.mean()), ("the worst", days_kwh.max())):
        method.step(f"Water for {day} day's shortfall", f"{n(kwh)} kWh / {n(kwh_m3)}", kwh / kwh_m3, "m³")
    for share in HEIGHT_SHARES:
        height_m = share * tank.height_m
        method.step(
            f"Diameter of this tank if {n(height_m)} m high" + (", as it is" if share == 1 else ""),
            f"√(4 × {n(tank.volume_m3)} / (π × {n(height_m)}))",
            tank_diameter_m(tank.volume_m3, height_m),
            "m",
        )
    full_kpa = hydraulics.WATER_KN_M3 * tank.height_m
    method.step("Pressure on a level sensor when full", f"9.81 × {n(tank.height_m)}", full_kpa, "kPa")
    method.notes.append(
        "A shortfall is the demand that wind, sun and current leave, up to the turbine's rating, "
        "with no battery, inflow or pumping counted."
    )
    return method


def _pump(site: Site, available: Available, pump: Machine[PumpRating]) -> Method:
    pipe, tank = waterway(site, pump.penstock)
    rated_kw, efficiency = pump.rating.rated_kw, pump.rating.efficiency
    method = Method(f"Pump ({pump.name})")
    turbine = next((each.rating for each in turbines(site) if each.penstock == pump.penstock), None)
    if turbine:
        flow, head = rated_flow_m3_s(turbine, pipe), pipe.head_m
        ideal_kw = hydraulics.pump_power_kw(flow, head, 0, 1)
        method.step(
            "Lifting the turbine's flow, with no losses", f"9.81 × {n(flow)} × {n(head)}", ideal_kw, "kW"
        )
        drawn_kw = method.step(
            "What a real pump would draw for it",
            f"9.81 × {n(flow)} × ({n(head)} + {n(pipe.k)} × {n(flow)}²) / {n(efficiency)}",
            hydraulics.pump_power_kw(flow, head, pipe.k, efficiency),
            "kW",
        )
        given_kw = hydraulics.turbine_power_kw(flow, head, pipe.k, turbine.efficiency)
        method.step(
            "Round trip at that flow", f"{n(given_kw)} / {n(drawn_kw)}", 100 * given_kw / drawn_kw, "%"
        )
    depths_m = [
        each.height_m for name, each in site.all_of(ReservoirSpec).items() if name in (pipe.upper, pipe.lower)
    ]
    working = " + ".join([n(pipe.head_m), *(f"{n(depth)} / 2" for depth in depths_m)])
    lift_m = method.step("Lift with the water at half height", working, pipe.head_m + sum(depths_m) / 2, "m")
    flow = method.step(
        f"Flow Q of this pump at {n(rated_kw)} kW",
        f"root of 9.81 × Q × ({n(lift_m)} + {n(pipe.k)} × Q²) / {n(efficiency)} = {n(rated_kw)}",
        hydraulics.pump_flow_m3_s(rated_kw, lift_m, pipe.k, efficiency),
        "m³/s",
    )
    method.step(
        "Time to fill the tank",
        f"{n(tank.volume_m3)} / ({n(flow)} × 3,600)",
        tank.volume_m3 / flow / 3600,
        "h",
    )
    if (best_kw := float(available.total.max())) < rated_kw:
        method.notes.append(
            f"Wind, sun and current give {n(best_kw)} kW at best, less than the pump's rating."
        )
    return method
