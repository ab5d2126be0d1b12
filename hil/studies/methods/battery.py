"""The battery that carries the demand while a turbine or a generator starts."""

from collections.abc import Iterator

from controller.physics.battery import bridging_kwh
from controller.site.review.battery import MAX_CHARGE_C, MAX_CURRENT_A, MAX_DISCHARGE_C
from hil.studies.available import demand_kw
from hil.studies.inputs.year import Year
from hil.studies.methods.working import Method, n

TRANSIENTS = 50  # a day, in the wind-hydro paper


def bridging(power_kw: float, start_s: float, voltage_v: float, title: str = "Bridging battery") -> Method:
    method = Method(title)
    method.step(
        f"Energy for one start of {n(start_s)} s at {n(power_kw)} kW",
        f"{n(power_kw)} × {n(start_s)} / 3,600",
        bridging_kwh(power_kw, start_s),
        "kWh",
    )
    kwh = method.step(
        f"For {TRANSIENTS} starts with no recharge",
        f"{TRANSIENTS} × {n(power_kw)} × {n(start_s)} / 3,600",
        bridging_kwh(power_kw, start_s, TRANSIENTS),
        "kWh",
    )
    volts = n(voltage_v)
    method.step(f"Capacity at {volts} V", f"{n(1000 * kwh)} / {volts}", 1000 * kwh / voltage_v, "Ah")
    method.step("Current at that power", f"{n(1000 * power_kw)} / {volts}", 1000 * power_kw / voltage_v, "A")
    if kwh:
        method.step("Rate of discharge at that capacity", f"{n(power_kw)} / {n(kwh)}", power_kw / kwh, "C")
    return method


def methods(year: Year) -> Iterator[Method]:
    site, battery, peak_kw = year.site, year.site.battery, max(year.demand_kw)
    if not (site.slowest_start_s and peak_kw):
        return
    method = bridging(
        peak_kw, site.slowest_start_s, battery.nominal_v, f"Bridging battery ({site.battery_name})"
    )
    method.notes.append("The power is the year's peak demand, and the start is that of the slowest source.")
    capacity_kwh, mean_kw = battery.capacity_kwh, float(demand_kw(year).mean())
    rate_c = method.step(
        "Rate of discharge of this battery", f"{n(peak_kw)} / {n(capacity_kwh)}", peak_kw / capacity_kwh, "C"
    )
    working = f"{n(1000 * mean_kw)} / {n(battery.nominal_v)}"
    method.step("Current at the mean demand", working, 1000 * mean_kw / battery.nominal_v, "A")
    charge_kw = min(battery.charge_kw, MAX_CHARGE_C[battery.chemistry] * capacity_kwh)
    used_kwh = bridging_kwh(peak_kw, site.slowest_start_s)
    losses = (battery.charge_efficiency, battery.discharge_efficiency)
    method.step(
        f"Recharge after one start, at {n(charge_kw)} kW",
        f"60 × {n(used_kwh)} / ({n(charge_kw)} × {n(losses[0])} × {n(losses[1])})",
        60 * used_kwh / (charge_kw * losses[0] * losses[1]),
        "min",
    )
    if rate_c > (limit_c := MAX_DISCHARGE_C[battery.chemistry]):
        method.notes.append(
            f"{battery.chemistry.capitalize()} cells usually bear {limit_c:g} C, not {n(rate_c)} C: "
            f"that takes {n(peak_kw / limit_c)} kWh."
        )
    if peak_kw > battery.discharge_kw:
        method.notes.append(f"The battery gives {n(battery.discharge_kw)} kW, less than the peak.")
    if battery.dc_voltage_v is None:
        method.notes.append(f"{n(battery.nominal_v)} V is assumed: give the battery's dc_voltage_v.")
    if 1000 * peak_kw / battery.nominal_v > MAX_CURRENT_A:
        method.notes.append(
            f"Over {MAX_CURRENT_A:,} A is too much for ordinary cables: use a higher voltage."
        )
    yield method
