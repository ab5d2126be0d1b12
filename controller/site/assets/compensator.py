from dataclasses import dataclass

from controller.site.fields import Asset, Output, seconds, setting, size


@dataclass(frozen=True, kw_only=True)
class CompensatorSpec(Asset):
    """Equal capacitor steps that take reactive power off the inverter."""

    type: str = "compensator"
    steps: int = setting("How many", 3, ge=1, le=12)
    step_kvar: float = size("Of each")
    discharge_s: float = seconds("A step must be off this long before it closes again", 60)

    def outputs(self) -> dict[str, Output]:
        return {f"step{n}": Output("1 closes this step", hold_s=10) for n in range(1, self.steps + 1)}
