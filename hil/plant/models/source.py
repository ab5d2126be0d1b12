"""Wind turbines and PV arrays."""

from collections.abc import Iterator

from controller.physics.wind import shear_factor
from controller.site.assets.pv import PvSpec
from controller.site.assets.wind import WindSpec
from hil.plant.conditions import Conditions
from hil.plant.models.model import Limit, Model, Models, Probe, Step

STORM_GRACE_S = 10.0


class Source(Model):
    FAULTS = ("dead", "ignores-limit")
    ACCOUNT = "renewable"

    def __init__(self, name: str, rated_kw: float, ramp_s: float) -> None:
        super().__init__(name)
        self.rated_kw = rated_kw
        self.ramp_kw_s = rated_kw / ramp_s
        self.limit_signal = f"{name}.limit_pu"
        self.seen: Conditions | None = None
        self.available_kw = 0.0
        self.available_kwh = 0.0

    def swing(self, mean_kw: float, swing: float) -> None:
        """A power curve already averages over gusts, so they move power about it and add no energy."""
        self.available_kw = mean_kw + swing * min(mean_kw, self.rated_kw - mean_kw)

    def produce(self, step: Step, released: bool) -> None:
        self.available_kwh += self.available_kw * step.seconds / 3600
        if not step.live or "dead" in self.faults:
            self.power_kw = 0.0
            return
        limit_pu = 1.0 if "ignores-limit" in self.faults else step.commands[self.limit_signal]
        target_kw = min(self.available_kw, limit_pu * self.rated_kw) if released else 0.0
        self.power_kw = step.slew(min(self.power_kw, self.available_kw), target_kw, self.ramp_kw_s)


class Pv(Source):
    def __init__(self, name: str, spec: PvSpec, models: Models) -> None:
        super().__init__(name, spec.rated_kw, ramp_s=1.0)
        self.spec = spec
        self.irradiance_w_m2 = 0.0

    def step(self, step: Step) -> None:
        now = step.conditions
        if now is not self.seen:
            self.seen = now
            mean_w_m2 = now.irradiance_w_m2[self.name]
            self.irradiance_w_m2 = mean_w_m2 * (1 + now.cloud)
            self.swing(self.spec.power_kw(mean_w_m2, now.temperature_c), now.cloud)
        self.produce(step, released=True)

    def probes(self) -> dict[str, Probe]:
        return super().probes() | {"irradiance_w_m2": Probe("meter", lambda: self.irradiance_w_m2)}


class Wind(Source):
    def __init__(self, name: str, spec: WindSpec, models: Models) -> None:
        super().__init__(name, spec.rated_kw, ramp_s=2.0)
        self.spec = spec
        self.density_kg_m3 = spec.density_kg_m3(models.site.location.altitude_m)
        self.run_signal = f"{name}.run"
        self.wind_m_s = 0.0
        self.released = False

    def step(self, step: Step) -> None:
        now, spec = step.conditions, self.spec
        if now is not self.seen:
            self.seen = now
            mean_m_s = now.wind_m_s
            if now.wind_height_m is not None:
                mean_m_s *= shear_factor(now.wind_height_m, spec.hub_height_m, spec.shear_exponent)
            self.wind_m_s = mean_m_s * (1 + now.gust) ** (1 / 3)
            mean_kw = spec.power_kw(mean_m_s, self.density_kg_m3) if mean_m_s <= spec.cut_out_m_s else 0.0
            self.swing(mean_kw, now.gust)
        self.released = step.commands[self.run_signal] > 0.5
        self.produce(step, self.released)

    def probes(self) -> dict[str, Probe]:
        return super().probes() | {"wind_m_s": Probe("meter", lambda: self.wind_m_s)}

    def limits(self) -> Iterator[Limit]:
        # The margin is the anemometer's accuracy.
        storm_m_s = 1.02 * self.spec.cut_out_m_s
        what = "The rotor ran above its cut-out speed."
        yield Limit("storm", what, lambda: self.released and self.wind_m_s > storm_m_s, STORM_GRACE_S)
