from controller.core.units.unit import Unit, Units
from controller.site.assets.intake import IntakeSpec


class Intake(Unit):
    def __init__(self, name: str, spec: IntakeSpec, units: Units) -> None:
        super().__init__(name, "idle", "at-rest")
