from collections.abc import Iterator
from dataclasses import dataclass

from controller.site.fields import Asset, Conflict, Input, Output, power_input, seconds, setting, size

# Long enough for the controller to restart, short enough not to run unwatched.
HOLD_S = 60


@dataclass(frozen=True, kw_only=True)
class GeneratorSpec(Asset):
    """An engine generator that synchronises to the bus and follows a power setpoint."""

    IS_MACHINE = True

    type: str = "generator"
    rated_kw: float = size("Continuous rating")
    min_kw: float = setting("Least load while connected", 0.0, ge=0)
    idle_l_h_per_kw: float = setting("Fuel per running hour and rated kW", 0.08, ge=0, le=10)
    fuel_l_per_kwh: float = setting("Fuel per kWh made", 0.25, ge=0, le=10)
    start_cost_l: float = setting("Wear of one start, as litres of fuel", 0.0, ge=0, le=1e4)
    crank_s: float = seconds("Longest attempt to start", 10, least=1)
    crank_rest_s: float = seconds("Rest between attempts", 15)
    max_attempts: int = setting("Failed attempts before the lock-out", 3, ge=1, le=10)
    warm_up_s: float = seconds("Unloaded run before connecting", 30)
    cool_down_s: float = seconds("Unloaded run before stopping", 60)
    ramp_s: float = seconds("Time from no load to full load", 5, least=0.1)
    start_delay_s: float = seconds("A small deficit must last this long before a start", 30)
    stop_delay_s: float = seconds("It must be unneeded this long before a stop", 60)
    min_on_s: float = seconds("Shortest run on load", 900)
    min_off_s: float = seconds("Shortest rest", 30)
    max_starts_per_hour: int = setting("Limit on starts", 4, ge=1, le=120)

    def start_s(self) -> float:
        return self.crank_s + self.warm_up_s + self.ramp_s

    def conflicts(self) -> Iterator[Conflict]:
        if self.min_kw > self.rated_kw:
            yield Conflict("min_kw", "it is above rated_kw", f"set it to {self.rated_kw:g} or less")

    def inputs(self) -> dict[str, Input]:
        return {
            "power_kw": power_input("Power into the bus", self.rated_kw),
            "running": Input("1 while the engine runs"),
            "in_auto": Input("1 while its panel accepts a remote start", optional=True),
        }

    def outputs(self) -> dict[str, Output]:
        return {
            "run": Output("1 cranks and runs the engine", hold_s=HOLD_S + self.cool_down_s),
            "connect": Output("1 synchronises and closes the breaker", hold_s=HOLD_S),
            "power_set_pu": Output("Share of the rating to give", hold_s=HOLD_S),
        }
