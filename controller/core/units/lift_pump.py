from controller.core.units.unit import Unit, Units
from controller.site.assets.lift_pump import LiftPumpSpec


class LiftPump(Unit):
    def __init__(self, name: str, spec: LiftPumpSpec, units: Units) -> None:
        super().__init__(name, "idle", "at-rest")
