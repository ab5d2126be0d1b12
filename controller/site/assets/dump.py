from dataclasses import dataclass

from controller.site.fields import Asset, Input, Output, power_input, size


@dataclass(frozen=True, kw_only=True)
class DumpSpec(Asset):
    """A resistor that burns what nothing else can take."""

    IS_MACHINE = True
    POWER_SIGN = -1
    NOUN = "a dump load"

    type: str = "dump"
    rated_kw: float = size("Power at full duty")

    def inputs(self) -> dict[str, Input]:
        return {"power_kw": power_input("Power into the bus; negative when burning", self.rated_kw)}

    def outputs(self) -> dict[str, Output]:
        return {"duty_pu": Output("Share of the rating to burn")}
