from collections.abc import Iterator
from dataclasses import dataclass

from controller.site.fields import Asset, Conflict, Input, Output, power_input, seconds, setting, size

DAY_S = 86400.0


@dataclass(frozen=True, kw_only=True)
class DeferrableSpec(Asset):
    """A switched load, such as irrigation or an ice maker, that needs its energy at any time of each day."""

    IS_MACHINE = True
    POWER_SIGN = -1
    NOUN = "a deferrable load"

    type: str = "deferrable"
    rated_kw: float = size("What it draws when on")
    daily_kwh: float = size("What it needs each day")
    due_hour: float = setting("Local hour by which the day's need is due", 24.0, ge=0, le=24)
    margin_s: float = seconds("Time kept in hand when it can wait no longer", 900)
    start_delay_s: float = seconds("A surplus must last this long before a start", 30)
    stop_delay_s: float = seconds("It must be gone this long before a stop", 30)
    min_on_s: float = seconds("Shortest run", 300)
    min_off_s: float = seconds("Shortest rest", 60)
    max_starts_per_hour: int = setting("Limit on starts", 6, ge=1, le=120)

    def day_left_s(self, local_s: float) -> float:
        """Until the need is next due: above 0, and at most a day."""
        return DAY_S - (local_s - 3600 * self.due_hour) % DAY_S

    def conflicts(self) -> Iterator[Conflict]:
        if self.daily_kwh > 24 * self.rated_kw:
            fix = f"set it to {24 * self.rated_kw:g} or less, or raise rated_kw"
            yield Conflict("daily_kwh", "it is more than a whole day at rated_kw gives", fix)

    def inputs(self) -> dict[str, Input]:
        return {
            "power_kw": power_input("Power into the bus: negative when it draws", self.rated_kw),
            "running": Input("1 while it is switched on", optional=True),
        }

    def outputs(self) -> dict[str, Output]:
        return {"run": Output("1 switches it on")}
