"""A reservoir."""

from controller.core.cycle import Cycle
from controller.core.units.unit import Unit, Units
from controller.site.assets.reservoir import ReservoirSpec

HYSTERESIS_FILL = 0.03
TRUST_ESTIMATE_S = 10.0  # how long a pump may run on with the level sensor lost
HEAD_DRIFT_FILL = 0.08  # valve and pump speed are set anew after this much change of level


class Reservoir(Unit):
    """low ⇄ normal ⇄ full. With its sensor lost, the level is carried on from the machines' flows."""

    SAVED = "level_m known inflow_m3_s"

    def __init__(self, name: str, spec: ReservoirSpec, units: Units) -> None:
        super().__init__(name, "normal", "reservoir.normal")
        self.spec = spec
        self.level_signal = f"{name}.level_m"
        self.area_m2 = spec.volume_m3 / spec.height_m
        self.min_m = spec.min_fill * spec.height_m
        self.full_m = spec.full_fill * spec.height_m
        self.hysteresis_m = HYSTERESIS_FILL * spec.height_m
        # The interlocks' limits, beyond the working ones.
        self.dregs_m = self.min_m / 2
        self.brim_m = (self.full_m + spec.height_m) / 2
        self.level_m = spec.height_m / 2
        self.known = False
        self.inflow_m3_s = 0.0  # net; each machine adds its own flow

    def figures(self) -> dict[str, float | None]:
        return {"fill": self.level_m / self.spec.height_m if self.known else None}

    def catch_up(self, change: float) -> None:
        self.level_m += change

    def protect(self, cycle: Cycle) -> None:
        level_m = cycle.values.get(self.level_signal)
        if self.held(cycle, "lost", level_m is None, TRUST_ESTIMATE_S):
            self.known = False
        if level_m is None:
            level_m = self.level_m + self.inflow_m3_s * cycle.step_s / self.area_m2
        else:
            self.known = True
        self.level_m = level_m = min(self.spec.height_m, max(0.0, level_m))
        self.inflow_m3_s = self.spec.inflow_m3_s

        if level_m <= self.min_m:
            if self.state != "low":
                self.go(cycle, "low", "reservoir.low")
        elif level_m >= self.full_m:
            if self.state != "full":
                self.go(cycle, "full", "reservoir.full")
        elif self.state != "normal" and min(level_m - self.min_m, self.full_m - level_m) > self.hysteresis_m:
            self.go(cycle, "normal", "reservoir.normal")

    def sequence(self, cycle: Cycle) -> None:
        rise_m_s = self.inflow_m3_s / self.area_m2
        if not rise_m_s or (rise_m_s > 0 and self.state == "full"):
            return
        if rise_m_s > 0:
            mark_m = self.min_m + self.hysteresis_m if self.state == "low" else self.full_m
        else:
            mark_m = self.full_m - self.hysteresis_m if self.state == "full" else self.min_m
        distance_m = min(abs(mark_m - self.level_m), HEAD_DRIFT_FILL * self.spec.height_m)
        cycle.wake((distance_m + 0.0002 * self.spec.height_m) / abs(rise_m_s))
