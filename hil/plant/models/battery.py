"""The battery and its grid-forming inverter, which takes whatever the rest of the bus leaves over."""

from collections.abc import Iterator
from itertools import pairwise

from controller.physics.battery import charge_limit_kw, storing_kw
from controller.site.assets.battery import BatterySpec
from hil.plant.models.model import Limit, Model, Models, Probe, Step

# Load as a share of the rating, and how long the inverter bears it. Typical of off-grid inverters.
OVERLOAD_CURVE = ((1.05, 1800.0), (1.1, 300.0), (1.25, 30.0), (1.5, 5.0), (2.0, 0.5), (3.0, 0.02))
COOLING_S = 120.0
CELL_TOLERANCE_S = 10.0  # the cells bear this many seconds of the inverter's rating beyond their limit
VOLTAGE_DROOP = 0.03
START_S = 1.0
SOC_TOLERANCE = 0.005


def overload_trip_s(load_pu: float) -> float:
    """Log-linear between the points of the curve, which `load_pu` must have reached."""
    for (low_pu, long_s), (high_pu, short_s) in pairwise(OVERLOAD_CURVE):
        if load_pu <= high_pu:
            return float(long_s * (short_s / long_s) ** ((load_pu - low_pu) / (high_pu - low_pu)))
    return OVERLOAD_CURVE[-1][1]


class Battery(Model):
    FAULTS = ("trip", "dead")

    def __init__(self, name: str, spec: BatterySpec, models: Models) -> None:
        super().__init__(name)
        self.spec = spec
        self.grid = models.site.grid
        self.run_signal = f"{name}.run"
        self.max_charge_kw = spec.max_charge_kw or spec.inverter_kw
        self.max_discharge_kw = spec.max_discharge_kw or spec.inverter_kw
        self.soc = spec.initial_soc
        self.charge_limit_kw = charge_limit_kw(self.soc, spec.max_soc, self.max_charge_kw)
        self.loss_kwh = 0.0
        self.running = True
        self.trip: str | None = None
        self.stops: list[str] = []  # the cause of each of the last few blackouts
        self.blackouts = 0
        self.starting_s = 0.0
        self.heat = 0.0  # of the inverter; it trips at 1
        self.stress = 0.0  # of the cells; likewise

    @property
    def voltage_v(self) -> float:
        return (
            self.grid.voltage_v * (1 - VOLTAGE_DROOP * self.power_kw / self.spec.inverter_kw) * self.running
        )

    @property
    def frequency_hz(self) -> float:
        spec = self.spec
        return self.grid.frequency_hz * (1 - spec.droop * self.power_kw / spec.inverter_kw) * self.running

    def step(self, step: Step) -> None:
        """Before the rest of the plant: is there a bus in this step?"""
        if "trip" in self.faults or "dead" in self.faults:
            self.faults.discard("trip")
            self.trip = "the inverter failed"
        enabled = step.commands[self.run_signal] > 0.5
        if self.running and (self.trip or not enabled):
            self.running = False
            self.blackouts += 1
            self.stops = [*self.stops[-9:], self.trip or "the controller stopped the inverter"]
        if not enabled:
            self.trip, self.starting_s = None, 0.0
        elif not self.running and not self.trip:
            self.starting_s += step.seconds
            self.running = self.starting_s >= START_S
        step.live = self.running

    def carry(self, step: Step, power_kw: float) -> None:
        """After the rest of the plant: give `power_kw`, and trip if that was too much for too long."""
        spec, seconds = self.spec, step.seconds
        self.power_kw = power_kw
        stored_kw = storing_kw(power_kw, spec.charge_efficiency, spec.discharge_efficiency)
        loss_pu = 1 / spec.discharge_efficiency - 1 if power_kw > 0 else 1 - spec.charge_efficiency
        self.loss_kwh += abs(power_kw) * loss_pu * seconds / 3600
        soc_per_s = stored_kw / (3600 * spec.capacity_kwh)
        self.soc += soc_per_s * seconds
        self.charge_limit_kw = charge_limit_kw(self.soc, spec.max_soc, self.max_charge_kw)

        load_pu = abs(power_kw) / spec.inverter_kw
        if load_pu > OVERLOAD_CURVE[0][0]:
            self.heat += seconds / overload_trip_s(load_pu)
            step.wake(0.5)
        elif self.heat:
            self.heat = max(0.0, self.heat - seconds / COOLING_S)
        excess_pu = max(power_kw - self.max_discharge_kw, -power_kw - self.charge_limit_kw) / spec.inverter_kw
        if excess_pu > 0.01:
            self.stress += excess_pu * seconds / CELL_TOLERANCE_S
            step.wake(max(0.5, 0.1 * CELL_TOLERANCE_S / excess_pu))
        elif self.stress:
            self.stress = max(0.0, self.stress - seconds / COOLING_S)

        if self.heat >= 1:
            self.trip, self.heat = "the inverter was overloaded", 0.5
        elif self.stress >= 1:
            side = "discharge" if power_kw > 0 else "charge"
            self.trip, self.stress = f"the battery's {side} limit was exceeded", 0.5
        elif self.soc <= spec.min_soc and load_pu > 0.002 and power_kw > 0:
            self.trip = "the battery was empty"
        if soc_per_s:
            edge = spec.max_soc if soc_per_s > 0 else spec.min_soc
            step.wake((abs(edge - self.soc) + SOC_TOLERANCE / 10) / abs(soc_per_s))

    def probes(self) -> dict[str, Probe]:
        return {
            "power_kw": Probe("transducer", lambda: self.power_kw),
            "soc": Probe("contact", lambda: round(self.soc * 1000) / 1000),
            "running": Probe("contact", lambda: float(self.running)),
            "charge_limit_kw": Probe("contact", lambda: self.charge_limit_kw),
            "discharge_limit_kw": Probe("contact", lambda: self.max_discharge_kw),
        }

    def bus_probes(self) -> dict[str, Probe]:
        return {
            "voltage_v": Probe("transducer", lambda: self.voltage_v),
            "frequency_hz": Probe("contact", lambda: self.frequency_hz),
        }

    def limits(self) -> Iterator[Limit]:
        high, low = self.spec.max_soc + SOC_TOLERANCE, self.spec.min_soc - SOC_TOLERANCE
        yield Limit("overcharge", "The battery was charged beyond its maximum.", lambda: self.soc > high)
        yield Limit("deep-discharge", "The battery was drained below its minimum.", lambda: self.soc < low)
