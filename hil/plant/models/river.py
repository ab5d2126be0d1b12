from controller.site.assets.river import RiverSpec
from hil.plant.models.model import Model, Models


class River(Model):
    def __init__(self, name: str, spec: RiverSpec, models: Models) -> None:
        super().__init__(name)
