from dataclasses import dataclass

from controller.site.assets.wind import WindSpec
from controller.site.fields import Output, efficiency, seconds


@dataclass(frozen=True, kw_only=True)
class GiromillSpec(WindSpec):
    """A straight-bladed vertical rotor, which must be motored up to speed. Its area is height × diameter."""

    type: str = "giromill"
    efficiency: float = efficiency("Share of the wind's power that reaches the bus", 0.334)
    motor_s: float = seconds("How long it is motored to start", 8, least=1)

    def outputs(self) -> dict[str, Output]:
        return super().outputs() | {"motor": Output("1 motors the rotor")}
