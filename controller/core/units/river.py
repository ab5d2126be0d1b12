from controller.core.units.unit import Unit, Units
from controller.site.assets.river import RiverSpec


class River(Unit):
    def __init__(self, name: str, spec: RiverSpec, units: Units) -> None:
        super().__init__(name, "idle", "at-rest")
