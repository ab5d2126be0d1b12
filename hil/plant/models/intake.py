from controller.site.assets.intake import IntakeSpec
from hil.plant.models.model import Model, Models


class Intake(Model):
    def __init__(self, name: str, spec: IntakeSpec, models: Models) -> None:
        super().__init__(name)
