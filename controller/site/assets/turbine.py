from dataclasses import dataclass
from typing import ClassVar

from controller.site.fields import (
    Asset,
    Input,
    Output,
    Section,
    efficiency,
    power_input,
    seconds,
    setting,
    size,
)

RUN_UP_LOAD_PU = 0.25  # the share of rated water power at which `run_up_s` is stated


@dataclass(frozen=True, kw_only=True)
class TurbineRating(Section):
    """The generating side of a machine, with its valve."""

    rated_kw: float = size("Greatest output")
    efficiency: float = efficiency("From the water at the inlet to the bus", 0.8)
    min_load_pu: float = setting("Least share of the rating at which it runs", 0.1, ge=0.02, le=1)
    magnetising_kvar: float = setting("Drawn by an induction machine while connected", 0.0, ge=0, le=1e6)
    run_up_s: float = seconds("Time from rest to grid speed, on a quarter of rated water power", 15, least=3)
    run_down_s: float = seconds("Time from grid speed to rest, with the valve shut", 20, least=1)
    valve_stroke_s: float = seconds("The actuator's time from shut to open", 4, least=0.1)
    max_speed_pu: float = setting("The rotor is damaged above this share of grid speed", 1.6, ge=1.25, le=3)
    start_delay_s: float = seconds("A small deficit must last this long before a start", 10)
    stop_delay_s: float = seconds("It must be unneeded this long before a stop", 45)
    min_on_s: float = seconds("Shortest run", 60)
    min_off_s: float = seconds("Shortest rest", 10)
    max_starts_per_hour: int = setting("Limit on starts", 8, ge=1, le=120)

    @property
    def min_kw(self) -> float:
        return self.min_load_pu * self.rated_kw

    def start_s(self) -> float:
        return self.run_up_s + self.valve_stroke_s

    def inputs(self) -> dict[str, Input]:
        return {
            "power_kw": power_input("Power into the bus", self.rated_kw),
            "speed_pu": Input("Shaft speed; 1 is grid speed", -0.02, 4),
            "valve_pu": Input("Valve position; 0 is shut", -0.05, 1.05),
            "connected": Input("1 while the generating contactor is closed"),
        }

    def outputs(self) -> dict[str, Output]:
        return {
            "valve_set_pu": Output("Valve position; 0 is shut"),
            # Held while the valve shuts, so that the rotor keeps its load.
            "connect": Output("1 closes the generating contactor", hold_s=self.valve_stroke_s + 1),
        }


@dataclass(frozen=True, kw_only=True)
class TurbineSpec(TurbineRating, Asset):
    """A water turbine with its valve and generator."""

    REFERENCES: ClassVar[dict[str, str]] = {"penstock": "penstock"}

    IS_MACHINE = True

    type: str = "turbine"
    penstock: str = setting("The pipe that feeds it")
