from dataclasses import dataclass

from controller.site.fields import Asset


@dataclass(frozen=True, kw_only=True)
class LiftPumpSpec(Asset):
    type: str = "lift-pump"
