"""A penstock: the head on it, and which way it may be used."""

from controller.core.cycle import Cycle
from controller.core.units.reservoir import Reservoir
from controller.core.units.unit import Unit, Units
from controller.site.assets.penstock import PenstockSpec


class Penstock(Unit):
    """generating ⇄ still ⇄ pumping. It stays in use for as long as a machine says so on each cycle."""

    SAVED = "in_use"

    def __init__(self, name: str, spec: PenstockSpec, units: Units) -> None:
        super().__init__(name, "still", "penstock.still")
        self.spec = spec
        self.upper = units.named(spec.upper, Reservoir)
        self.lower = units.named(spec.lower, Reservoir) if spec.lower else None
        self.head_m = self.lift_m = spec.head_m
        self.in_use = False
        self.turbine_waits = False

    def figures(self) -> dict[str, float | None]:
        return {"head_m": self.head_m}

    def protect(self, cycle: Cycle) -> None:
        if self.state != "still" and not self.in_use:
            self.go(cycle, "still", "penstock.still")
        self.in_use = self.turbine_waits = False
        self.head_m = self.lift_m = self.spec.head_m + self.upper.level_m
        if self.lower is not None:
            self.lift_m += self.lower.spec.height_m - self.lower.level_m

    def is_free(self, cycle: Cycle, direction: str) -> bool:
        if self.state == "still":
            return self.lasted(cycle, self.spec.changeover_s)
        if self.state != direction and not self.in_use:
            cycle.wake(self.spec.changeover_s)
        return self.state == direction

    def use(self, cycle: Cycle, direction: str, machine: str) -> None:
        self.in_use = True
        if self.state == "still":
            self.go(cycle, direction, "penstock.in-use", machine)

    def lift(self, flow_m3_s: float) -> None:
        """Book a flow up the pipe, or down it if negative."""
        self.upper.inflow_m3_s += flow_m3_s
        if self.lower is not None:
            self.lower.inflow_m3_s -= flow_m3_s
