from controller.site.assets.lift_pump import LiftPumpSpec
from hil.plant.models.model import Model, Models


class LiftPump(Model):
    def __init__(self, name: str, spec: LiftPumpSpec, models: Models) -> None:
        super().__init__(name)
