"""An engine generator."""

from collections.abc import Iterator

from controller.physics.fuel import fuel_l_h
from controller.site.assets.generator import GeneratorSpec
from hil.plant.models.model import TRANSIENT_STEP_S, Limit, Model, Models, Probe, Step

FIRES_AT_PU = 0.4  # of the longest crank
SYNCHRONISE_S = 2.0
UNDERLOAD_GRACE_S = 60.0


class Generator(Model):
    FAULTS = ("will-not-start", "stall", "no-output", "not-in-auto")
    ACCOUNT = "genset"

    def __init__(self, name: str, spec: GeneratorSpec, models: Models) -> None:
        super().__init__(name)
        self.spec = spec
        self.signals = (f"{name}.run", f"{name}.connect", f"{name}.power_set_pu")
        # Retries after a failure come on top of the starts that the site allows.
        self.starts_per_hour = spec.max_starts_per_hour + spec.max_attempts - 1
        self.running = self.connected = self.stopped_hot = False
        self.cranked_s = self.ran_s = self.synchronising_s = 0.0
        self.hot_s = 0.0  # the cooling that it still needs
        self.fuel_l = self.run_h = 0.0

    def step(self, step: Step) -> None:
        run_signal, connect_signal, power_signal = self.signals
        spec, seconds = self.spec, step.seconds
        self._turn_engine(step, step.commands[run_signal] > 0.5 and "not-in-auto" not in self.faults)
        if not self.running:
            self.connected = False
            self.power_kw = self.ran_s = self.synchronising_s = self.hot_s = 0.0
            return

        closing = step.live and step.commands[connect_signal] > 0.5
        self.synchronising_s = self.synchronising_s + seconds if closing else 0.0
        self.connected = self.synchronising_s >= SYNCHRONISE_S
        if self.connected and "no-output" not in self.faults:
            wanted_kw = step.commands[power_signal] * spec.rated_kw
            self.power_kw = step.slew(self.power_kw, wanted_kw, spec.rated_kw / spec.ramp_s)
        else:
            self.power_kw = 0.0
        self.hot_s = 0.9 * spec.cool_down_s if self.power_kw > 0 else self.hot_s - seconds
        self.ran_s += seconds
        self.run_h += seconds / 3600
        burn_l_h = fuel_l_h(self.power_kw, spec.rated_kw, spec.idle_l_h_per_kw, spec.fuel_l_per_kwh)
        self.fuel_l += burn_l_h * seconds / 3600

    def _turn_engine(self, step: Step, ordered: bool) -> None:
        self.stopped_hot = self.running and not ordered and self.hot_s > 0
        if not ordered or "stall" in self.faults:
            self.running, self.cranked_s = False, 0.0
        elif not self.running and "will-not-start" not in self.faults:
            self.cranked_s += step.seconds
            self.running = self.cranked_s >= FIRES_AT_PU * self.spec.crank_s
            self.starts += self.running
            step.wake(2 * TRANSIENT_STEP_S)

    def probes(self) -> dict[str, Probe]:
        return super().probes() | {
            "running": Probe("contact", lambda: float(self.running)),
            "in_auto": Probe("contact", lambda: float("not-in-auto" not in self.faults)),
        }

    def limits(self) -> Iterator[Limit]:
        spec = self.spec
        warm_s, least_kw = 0.9 * spec.warm_up_s, 0.9 * spec.min_kw
        yield Limit("cold-load", "It took load cold.", lambda: self.connected and self.ran_s < warm_s)
        yield Limit("hot-stop", "It was stopped without cooling down.", lambda: self.stopped_hot)
        yield Limit(
            "underload",
            "It ran below its minimum load.",
            lambda: self.connected and self.power_kw < least_kw,
            UNDERLOAD_GRACE_S,
        )
