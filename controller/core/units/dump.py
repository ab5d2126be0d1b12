"""A dump load."""

from controller.core.cycle import Cycle
from controller.core.units.unit import Unit, Units
from controller.site.assets.dump import DumpSpec


class Dump(Unit):
    """idle ⇄ burning"""

    SAVED = "setpoint_kw"

    def __init__(self, name: str, spec: DumpSpec, units: Units) -> None:
        super().__init__(name, "idle", "dump.idle")
        self.spec = spec
        self.duty_signal = f"{name}.duty_pu"
        self.setpoint_kw = 0.0

    def protect(self, cycle: Cycle) -> None:
        self.read_power(cycle, -self.setpoint_kw)

    def sequence(self, cycle: Cycle) -> None:
        if not cycle.live or self.name in cycle.barred:
            self.setpoint_kw = 0.0
        if self.setpoint_kw and self.state == "idle":
            self.go(cycle, "burning", "dump.burning")
        elif not self.setpoint_kw and self.state == "burning":
            self.go(cycle, "idle", "dump.idle")
        cycle.commands[self.duty_signal] = self.setpoint_kw / self.spec.rated_kw
