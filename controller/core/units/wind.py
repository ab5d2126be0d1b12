"""A wind turbine."""

from controller.core.cycle import Cycle
from controller.core.units.source import Source
from controller.core.units.unit import Units
from controller.site.assets.wind import WindSpec

STORM_S = 1.0
BLIND_S = 5.0
CALM_PU = 0.85  # of the cut-out speed


class Wind(Source):
    """Adds `storm`: braked until the wind has stayed well below cut-out."""

    def __init__(self, name: str, spec: WindSpec, units: Units) -> None:
        super().__init__(name, spec.rated_kw)
        self.spec = spec
        self.density_kg_m3 = spec.density_kg_m3(units.site.location.altitude_m)
        self.wind_signal = f"{name}.wind_m_s"
        self.run_signal = f"{name}.run"

    def protect(self, cycle: Cycle) -> None:
        spec = self.spec
        wind_m_s = cycle.values.get(self.wind_signal)
        if self.state == "storm":
            calm = wind_m_s is None or wind_m_s < CALM_PU * spec.cut_out_m_s
            if self.held(cycle, "calm", calm, spec.min_off_s):
                self.go(cycle, "parked", "at-rest")
        elif wind_m_s is None:
            # With no anemometer the rotor is one: below its rating, there is no storm.
            if self.held(cycle, "storm", self.power_kw > 0.95 * spec.rated_kw, BLIND_S):
                self.failed = False
                self.go(cycle, "storm", "wind.blind")
        elif self.held(cycle, "storm", wind_m_s > spec.cut_out_m_s, STORM_S * (self.state != "parked")):
            self.failed = False
            self.go(cycle, "storm", "wind.storm", wind_m_s)
        self.estimate(cycle, None if wind_m_s is None else spec.power_kw(wind_m_s, self.density_kg_m3))

    def sequence(self, cycle: Cycle) -> None:
        super().sequence(cycle)
        cycle.commands[self.run_signal] = 1.0 if self.state in ("running", "failed") else 0.0
