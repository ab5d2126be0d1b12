"""A PV array."""

from controller.core.cycle import Cycle
from controller.core.units.source import Source
from controller.core.units.unit import Units
from controller.site.assets.pv import PvSpec

ASSUMED_AIR_C = 15.0  # the learned yield takes up the difference


class Pv(Source):
    def __init__(self, name: str, spec: PvSpec, units: Units) -> None:
        super().__init__(name, spec.rated_kw)
        self.spec = spec
        self.irradiance_signal = f"{name}.irradiance_w_m2"

    def protect(self, cycle: Cycle) -> None:
        sun_w_m2 = cycle.values.get(self.irradiance_signal)
        self.estimate(cycle, None if sun_w_m2 is None else self.spec.power_kw(sun_w_m2, ASSUMED_AIR_C))
