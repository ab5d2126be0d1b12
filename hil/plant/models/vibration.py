from controller.site.assets.vibration import VibrationSpec
from hil.plant.models.model import Model, Models


class Vibration(Model):
    def __init__(self, name: str, spec: VibrationSpec, models: Models) -> None:
        super().__init__(name)
