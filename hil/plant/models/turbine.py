"""A water turbine: valve, rotor and contactor."""

from collections.abc import Iterator
from math import exp, log

from controller.physics.hydraulics import WATER_KN_M3
from controller.site.assets.turbine import RUN_UP_LOAD_PU, TurbineRating, TurbineSpec
from controller.site.waterways import turbine_curve
from hil.plant.models.model import Limit, Model, Models, Probe, Step
from hil.plant.models.water import Nozzle, Penstock

# Off the grid, inertia_s·dω/dt = p·(2 − ω) − WINDAGE·ω, for speed ω and water power p in per unit.
# The water's torque falls to nothing at twice grid speed, which is the runaway.
WINDAGE = 0.05
SYNCHRONISM_PU = 0.1
VALVE_SAG = 0.05  # a real valve passes a little less than its straight nameplate line
FOULED_EFFICIENCY = 0.85


class Turbine(Model):
    FAULTS = ("stuck-valve", "welded", "will-not-connect", "fouled")
    ACCOUNT = "turbine"

    def __init__(self, name: str, rating: TurbineRating, penstock: Penstock) -> None:
        super().__init__(name)
        self.rating = rating
        self.penstock = penstock
        self.starts_per_hour = rating.max_starts_per_hour
        self.full_orifice = turbine_curve(rating, penstock.spec).orifice
        drag = RUN_UP_LOAD_PU + WINDAGE
        self.inertia_s = rating.run_up_s * drag / -log(1 - drag / (2 * RUN_UP_LOAD_PU))
        self.valve_signal, self.connect_signal = f"{name}.valve_set_pu", f"{name}.connect"
        self.nozzle = Nozzle()
        penstock.nozzles.append(self.nozzle)
        self.valve_pu = self.speed_pu = self.water_m3 = 0.0
        self.connected = self.jolted = self.opening = False

    @classmethod
    def alone(cls, name: str, spec: TurbineSpec, models: Models) -> "Turbine":
        return cls(name, spec, models.named(spec.penstock, Penstock))

    def step(self, step: Step) -> None:
        before_pu = self.valve_pu
        if "stuck-valve" not in self.faults:
            wanted_pu = step.commands[self.valve_signal]
            self.valve_pu = step.slew(before_pu, wanted_pu, 1 / self.rating.valve_stroke_s)
        opening_pu = self.valve_pu
        self.opening = opening_pu > before_pu
        self.nozzle.orifice = self.full_orifice * opening_pu * (1 - VALVE_SAG * (1 - opening_pu))
        self.nozzle.in_use = self.connected or opening_pu > 0.05

    def turn(self, step: Step) -> None:
        """After the penstock has worked out the flow."""
        rating, flow_m3_s = self.rating, self.nozzle.flow_m3_s
        closed = step.commands[self.connect_signal] > 0.5 and "will-not-connect" not in self.faults
        closed = step.live and (closed or (self.connected and "welded" in self.faults))
        self.jolted = closed and not self.connected and abs(self.speed_pu - 1) > SYNCHRONISM_PU
        self.starts += closed and not self.connected
        self.connected = closed

        self.water_m3 += flow_m3_s * step.seconds
        water_kw = (
            self.efficiency_pu * rating.efficiency * WATER_KN_M3 * flow_m3_s * self.penstock.inlet_head_m
        )
        if "fouled" in self.faults:
            water_kw *= FOULED_EFFICIENCY
        self.power_kw = water_kw if closed else 0.0
        if closed:
            self.speed_pu = 1.0
        elif water_kw > 0:
            water_pu = water_kw / rating.rated_kw
            final_pu = 2 * water_pu / (water_pu + WINDAGE)
            fading = exp(-(water_pu + WINDAGE) * step.seconds / self.inertia_s)
            self.speed_pu = final_pu + (self.speed_pu - final_pu) * fading
        elif self.speed_pu:
            self.speed_pu = max(0.0, self.speed_pu - step.seconds / rating.run_down_s)

    def probes(self) -> dict[str, Probe]:
        return super().probes() | {
            "speed_pu": Probe("transducer", lambda: self.speed_pu),
            "valve_pu": Probe("transducer", lambda: self.valve_pu),
            "connected": Probe("contact", lambda: float(self.connected)),
        }

    def limits(self) -> Iterator[Limit]:
        rating = self.rating
        yield Limit(
            "overspeed", "The rotor passed its speed limit.", lambda: self.speed_pu > rating.max_speed_pu
        )
        yield Limit("out-of-step", "It was connected away from grid speed.", lambda: self.jolted)
        yield Limit("overload", "It ran above its rating.", lambda: self.power_kw > 1.1 * rating.rated_kw, 30)
