"""Feeders and dump loads."""

from controller.site.assets.dump import DumpSpec
from controller.site.assets.feeder import FeederSpec
from hil.plant.models.model import Model, Models, Probe, Step

SHORT_CIRCUIT_PU = 5.0  # of the inverter's rating


class Feeder(Model):
    FAULTS = ("welded", "stuck-open", "short-circuit")
    ACCOUNT = "served"

    def __init__(self, name: str, spec: FeederSpec, models: Models) -> None:
        super().__init__(name)
        feeders = models.site.all_of(FeederSpec).values()
        self.share = spec.share / sum(feeder.share for feeder in feeders)
        self.critical = spec.priority == min(feeder.priority for feeder in feeders)
        self.short_circuit_kw = SHORT_CIRCUIT_PU * models.site.battery.inverter_kw
        self.starts_per_hour = spec.max_starts_per_hour
        self.close_signal = f"{name}.close"
        self.closed = self.supplied = True
        self.demand_kwh = self.unserved_kwh = 0.0

    def step(self, step: Step) -> None:
        closed = step.commands[self.close_signal] > 0.5
        demand_kw = self.share * step.conditions.demand_kw * (1 + step.conditions.demand_swing)
        if self.faults:
            closed = (closed or (self.closed and "welded" in self.faults)) and "stuck-open" not in self.faults
            if closed and step.live and "short-circuit" in self.faults:
                demand_kw = self.short_circuit_kw
        self.starts += closed and not self.closed
        self.closed = closed
        self.supplied = closed and step.live
        self.demand_kwh += demand_kw * step.seconds / 3600
        if self.supplied:
            self.power_kw = -demand_kw
        else:
            self.power_kw = 0.0
            self.unserved_kwh += demand_kw * step.seconds / 3600

    def probes(self) -> dict[str, Probe]:
        return {
            "power_kw": Probe("meter", lambda: -self.power_kw),
            "closed": Probe("contact", lambda: float(self.closed)),
        }


class Dump(Model):
    FAULTS = ("dead",)
    ACCOUNT = "dumped"

    def __init__(self, name: str, spec: DumpSpec, models: Models) -> None:
        super().__init__(name)
        self.spec = spec
        self.duty_signal = f"{name}.duty_pu"

    def step(self, step: Step) -> None:
        works = step.live and "dead" not in self.faults
        self.power_kw = -step.commands[self.duty_signal] * self.spec.rated_kw if works else 0.0
