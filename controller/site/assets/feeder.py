from dataclasses import dataclass

from controller.site.fields import HOLD_FOREVER_S, Asset, Input, Output, seconds, setting


@dataclass(frozen=True, kw_only=True)
class FeederSpec(Asset):
    """A circuit of consumers behind a contactor."""

    type: str = "feeder"
    priority: int = setting("The lowest number is critical; the highest is shed first", 1, ge=1, le=99)
    share: float = setting("Weight of this feeder in a simulated demand", 1.0, gt=0, le=1e6)
    min_off_s: float = seconds("Shortest time off after it is shed", 120)
    max_starts_per_hour: int = setting("Limit on reconnections", 4, ge=1, le=120)

    def inputs(self) -> dict[str, Input]:
        return {
            "power_kw": Input("Demand; positive", -0.5, 1e7),
            "closed": Input("1 while the contactor is closed", optional=True),
        }

    def outputs(self) -> dict[str, Output]:
        return {"close": Output("1 closes the contactor", 1, HOLD_FOREVER_S)}
