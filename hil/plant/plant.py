"""The simulated plant: commands go in, and the true state moves on."""

from collections.abc import Callable, Mapping
from math import inf
from typing import Any

from controller.site.schema import BUS, Site
from hil.plant.conditions import Surroundings
from hil.plant.firm_meter import FirmMeter
from hil.plant.models.battery import Battery
from hil.plant.models.bus import Bus, Tie
from hil.plant.models.cells import Bank
from hil.plant.models.deferrable import Deferrable
from hil.plant.models.generator import Generator
from hil.plant.models.guard import Guard
from hil.plant.models.intake import Intake
from hil.plant.models.lift_pump import LiftPump
from hil.plant.models.loads import Dump, Feeder
from hil.plant.models.model import Model, Models, Probe, Step
from hil.plant.models.pump import Pump
from hil.plant.models.reactive import Compensator, Exciter, Induction, SoftStarter, induction_machines
from hil.plant.models.reversible import Reversible
from hil.plant.models.river import River
from hil.plant.models.source import Giromill, Hydrokinetic, Pv, Wind
from hil.plant.models.turbine import Turbine
from hil.plant.models.vibration import Vibration
from hil.plant.models.water import Penstock, Reservoir
from hil.plant.monitor import Monitor

# In the order of building and of stepping: a model comes after those that it refers to.
MODEL_TYPES: dict[str, Callable[[str, Any, Models], Model]] = {
    "battery": lambda name, spec, models: (Battery if spec.is_former else Bank)(name, spec, models),
    "tie": Tie,
    "bus": Bus,
    "pv": Pv,
    "wind": Wind,
    "giromill": Giromill,
    "hydrokinetic": Hydrokinetic,
    "river": River,
    "reservoir": Reservoir,
    "intake": Intake,
    "penstock": Penstock,
    "turbine": Turbine.alone,
    "reversible": Reversible,
    "pump": Pump.alone,
    "lift-pump": LiftPump,
    "generator": Generator,
    "deferrable": Deferrable,
    "feeder": Feeder,
    "dump": Dump,
    "vibration": Vibration,
    "soft-starter": SoftStarter,
    "exciter": Exciter,
    "compensator": Compensator,
    "guard": Guard,
}


class Plant(Models):
    def __init__(self, site: Site, surroundings: Surroundings) -> None:
        super().__init__(site)
        for kind, build in MODEL_TYPES.items():
            for name, spec in site.assets.items():
                if spec.type == kind:
                    self.by_name[name] = build(name, spec, self)
        self.surroundings = surroundings
        self.battery = self.playing(Battery)[0]
        self.reservoirs = self.playing(Reservoir)
        self.penstocks = self.playing(Penstock)
        self.turbines = self.playing(Turbine)
        self.on_bus = [model for model in self.playing(Model) if model.ACCOUNT]
        self.reactive: list[Induction | Feeder | Compensator | Exciter] = [
            *induction_machines(self),
            *(feeder for feeder in self.playing(Feeder) if feeder.kvar_per_kw),
            *self.playing(Compensator),
            *self.playing(Exciter),
        ]
        # The former comes first, because it says whether there is a bus at all.
        self.in_order = sorted(self.by_name.values(), key=lambda model: model is not self.battery)
        self.firm = FirmMeter(site.control.firm_kw, self.on_bus) if site.control.firm_kw else None
        self.monitor = Monitor(list(self.by_name.values()))
        self.time_s = 0.0
        self.steady_s = 0.0  # the longest next step that the models can follow

    def local_s(self) -> float:
        return self.surroundings.start_local_s + self.time_s

    def advance_to(self, time_s: float, commands: Mapping[str, float]) -> None:
        seconds = time_s - self.time_s
        step = Step(
            seconds, commands, self.surroundings.at(self.time_s + seconds / 2), self.local_s(), True, inf
        )
        for model in self.in_order:
            model.step(step)
        for penstock in self.penstocks:
            penstock.flow(step)
        for turbine in self.turbines:
            turbine.turn(step)
        for reservoir in self.reservoirs:
            reservoir.settle(step)

        hours, net_kw = seconds / 3600, 0.0
        for model in self.on_bus:
            net_kw += model.power_kw
            model.energy_kwh += model.power_kw * hours
        self.battery.carry(step, -net_kw, sum([each.draw_kvar(step) for each in self.reactive]))
        if self.firm is not None:
            self.firm.measure(seconds)
        self.time_s, self.steady_s = time_s, step.steady_s
        self.monitor.check(time_s, seconds)

    def probes(self) -> dict[str, Probe]:
        """Every sensor, by the name of the core's signal."""
        points = {BUS: self.battery.bus_probes()} | {name: m.probes() for name, m in self.by_name.items()}
        return {f"{name}.{point}": probe for name in points for point, probe in points[name].items()}
