from controller.core.units.unit import Unit, Units
from controller.site.assets.vibration import VibrationSpec


class Vibration(Unit):
    def __init__(self, name: str, spec: VibrationSpec, units: Units) -> None:
        super().__init__(name, "idle", "at-rest")
