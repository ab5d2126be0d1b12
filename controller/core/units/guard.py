"""An emergency stop, a door, a flood switch or a maintenance lock-out."""

from controller.core.cycle import Cycle
from controller.core.decision import Reason
from controller.core.units.unit import Unit, Units
from controller.site.assets.guard import GuardSpec

CODES = {
    "emergency-stop": "guard.emergency-stop",
    "door": "guard.door",
    "flood": "guard.flood",
    "lock-out": "guard.lock-out",
}


class Guard(Unit):
    """clear → active → latched → clear. With its signal lost it stays as it was, and cannot be reset."""

    def __init__(self, name: str, spec: GuardSpec, units: Units) -> None:
        super().__init__(name, "clear", "guard.clear")
        self.kind = spec.kind
        self.active_signal = f"{name}.active"
        self.bars = dict.fromkeys(spec.stopped(units.site.assets), Reason("barred", (name,)))

    def figures(self) -> dict[str, float | None]:
        return {}

    def protect(self, cycle: Cycle) -> None:
        active = cycle.values.get(self.active_signal, self.state == "active") > 0.5
        if active and self.state != "active":
            self.go(cycle, "active", CODES[self.kind])
        elif not active and self.state == "active":
            if self.kind == "door":
                self.go(cycle, "clear", "guard.clear")
            else:
                self.go(cycle, "latched", CODES[self.kind])
        if self.state != "clear":
            cycle.barred.update(self.bars)
            if self.kind == "emergency-stop":
                cycle.halted.update(self.bars)

    def reset(self, cycle: Cycle) -> Reason | None:
        active = cycle.values.get(self.active_signal)
        if active is None:
            # It may have become active again since it was last seen.
            return None if self.state == "clear" else Reason("refused.guard-unseen", (self.name,))
        if active > 0.5:
            return Reason("refused.guard-active", (self.name,))
        if self.state != "clear":
            self.go(cycle, "clear", "reset")
        return None
