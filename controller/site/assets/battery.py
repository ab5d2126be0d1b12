from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from controller.physics.battery import TAPER_SOC, bridging_kwh
from controller.site.fields import (
    HOLD_FOREVER_S,
    Asset,
    Conflict,
    Input,
    Output,
    efficiency,
    fraction,
    power_input,
    setting,
    size,
)

HEADROOM_S = 20  # room left for the inverter's whole rating while a valve or a source backs off
LEAST_RESERVE_SOC = 0.04
RESERVE_STARTS = 4  # half the reserve covers two starts; shedding begins in the other half
BRIDGING_SWING_SOC = 0.12  # how far a bridging battery may fall before it is refilled


@dataclass(frozen=True, kw_only=True)
class BatterySpec(Asset):
    """A battery with the inverter that forms the grid."""

    type: str = "battery"
    capacity_kwh: float = size("Energy from 0 to 100 %")
    inverter_kw: float = size("Continuous rating of the inverter")
    role: Literal["bulk", "bridging"] = setting(
        "A bulk battery is cycled; a bridging one is kept charged and only covers start-ups", "bulk"
    )
    chemistry: Literal["lithium", "lead-acid"] = setting("Decides which currents `check` accepts", "lithium")
    min_soc: float = fraction("The inverter stops below this charge", 0.2)
    max_soc: float = fraction("The cells accept nothing above this charge", 1.0)
    reserve_soc: float | None = fraction(
        "Charge kept for bridging; from the role and the slowest start if omitted", None
    )
    initial_soc: float = fraction("Charge at the start of a simulation", 0.6)
    max_charge_kw: float | None = size("Limit of the cells; `inverter_kw` if omitted", None)
    max_discharge_kw: float | None = size("Limit of the cells; `inverter_kw` if omitted", None)
    charge_efficiency: float = efficiency("From the bus into the cells", 0.95)
    discharge_efficiency: float = efficiency("From the cells to the bus", 0.95)
    droop: float = setting("Fall of frequency at the inverter's rating", 0.01, ge=0, le=0.05)

    @property
    def charge_kw(self) -> float:
        return min(self.inverter_kw, self.max_charge_kw or self.inverter_kw)

    @property
    def discharge_kw(self) -> float:
        return min(self.inverter_kw, self.max_discharge_kw or self.inverter_kw)

    @property
    def full_soc(self) -> float:
        """Where charging stops: short of `max_soc`, so that a sudden surplus has somewhere to go."""
        headroom = max(1.5 * TAPER_SOC, bridging_kwh(self.inverter_kw, HEADROOM_S) / self.capacity_kwh)
        return self.max_soc - min(headroom, (self.max_soc - self.min_soc) / 4)

    def reserve(self, start_s: float) -> float:
        """The charge below which the battery only bridges, given the slowest start that it must cover."""
        if self.reserve_soc is not None:
            return self.reserve_soc
        span = self.full_soc - self.min_soc
        highest = self.full_soc - min(BRIDGING_SWING_SOC, span / 4)
        if self.role == "bridging":
            return highest
        needed = bridging_kwh(self.discharge_kw, start_s, RESERVE_STARTS) / self.capacity_kwh
        return min(highest, self.min_soc + max(LEAST_RESERVE_SOC, needed))

    def conflicts(self) -> Iterator[Conflict]:
        if self.min_soc >= self.max_soc:
            yield Conflict("min_soc", "min_soc is not below max_soc", "lower it, or raise max_soc")
            return
        span = f"between {self.min_soc:g} and"
        if not self.min_soc <= self.initial_soc <= self.max_soc:
            fix = f"set it {span} {self.max_soc:g}"
            yield Conflict("initial_soc", f"{self.initial_soc:g} is outside the battery's range", fix)
        if self.reserve_soc is not None and not self.min_soc < self.reserve_soc < self.full_soc:
            fix = f"set it {span} {self.full_soc:.2f}"
            yield Conflict("reserve_soc", f"{self.reserve_soc:g} is outside the working range", fix)

    def inputs(self) -> dict[str, Input]:
        return {
            "power_kw": power_input("Power into the bus; negative when charging", self.inverter_kw),
            "soc": Input("State of charge", -0.01, 1.02),
            "running": Input("1 while the inverter forms the grid"),
            "charge_limit_kw": Input("What the cells accept now", 0, 1e9, optional=True),
            "discharge_limit_kw": Input("What the cells can give now", 0, 1e9, optional=True),
        }

    def outputs(self) -> dict[str, Output]:
        return {"run": Output("1 runs the inverter; 0 stops it and clears its trip", 1, HOLD_FOREVER_S)}
