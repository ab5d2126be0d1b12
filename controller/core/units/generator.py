"""An engine generator."""

from controller.core.cycle import SETTLE_S, Cycle
from controller.core.decision import Reason
from controller.core.units.machine import OUT_OF_SERVICE, Supplier
from controller.core.units.unit import Units
from controller.site.assets.generator import GeneratorSpec

CONFIRM_S = 10.0  # beyond its ramp: time to synchronise and for the meter to refresh
PROVING_LOAD_PU = 0.1
STALL_S = 2.0
STOP_S = 30.0

ENGINE_ON = ("cranking", "warming", "connecting", "generating", "unloading", "cooling")
CONNECTED = ("connecting", "generating", "unloading")
WANTED = ("cranking", "resting", "warming", "connecting", "generating")


class Generator(Supplier):
    """stopped → cranking → warming → connecting → generating → unloading → cooling → stopped

    A failed attempt leads to `resting` and another crank, and the last one to `locked-out`.
    """

    SAVED = "charging"

    def __init__(self, name: str, spec: GeneratorSpec, units: Units) -> None:
        super().__init__(name, spec)
        self.spec = spec
        self.max_failures = spec.max_attempts
        self.proving_kw = max(spec.min_kw, PROVING_LOAD_PU * spec.rated_kw)
        self.running_signal = f"{name}.running"
        self.auto_signal = f"{name}.in_auto"
        self.run_signal = f"{name}.run"
        self.power_set_signal = f"{name}.power_set_pu"
        self.charging = False  # true from a start until the cycle-charging set point is reached

    def planned_kw(self) -> float:
        return self.proving_kw if self.state == "connecting" else super().planned_kw()

    def adopt(self, cycle: Cycle) -> None:
        super().adopt(cycle)
        self.read_power(cycle, self.setpoint_kw)
        running = cycle.values.get(self.running_signal, self.state in ENGINE_ON) > 0.5
        if not running or cycle.values.get(self.auto_signal, 1.0) < 0.5:
            self.found(cycle, "resting" if self.failed and self.state not in OUT_OF_SERVICE else "stopped")
        elif self.state not in ENGINE_ON and not self.failed:
            self.charging = True
            self.found(cycle, "generating" if self._delivers() else "warming")

    def protect(self, cycle: Cycle) -> None:
        self.read_power(cycle, self.setpoint_kw)
        in_auto = cycle.values.get(self.auto_signal, 1.0) > 0.5
        if in_auto and self.state == "not-in-auto":
            self.failed = False
            self.go(cycle, "stopped", "generator.in-auto")
        elif not in_auto and self.state == "stopped":
            self.failed = True
            self.go(cycle, "not-in-auto", "generator.not-in-auto")
        if self.name in cycle.barred:
            self._give_way(cycle, cycle.barred[self.name])
        state = self.state
        if state in ("warming", "connecting", "generating"):
            stalled = cycle.values.get(self.running_signal, 1.0) < 0.5 and not self._delivers()
            weak = (
                state == "generating" and self.power_kw < 0.3 * self.setpoint_kw - 0.02 * self.spec.rated_kw
            )
            if not cycle.live and state != "warming":
                self.go(cycle, "warming", "bus-dead")
            elif self.held(cycle, "stalled", stalled, STALL_S):
                self.fail(cycle, "resting", "generator.stalled")
            elif self.held(cycle, "weak", weak, self.spec.ramp_s + CONFIRM_S):
                self.fail(cycle, "unloading", "no-output", self.power_kw, self.setpoint_kw)
        self.on = self.state in WANTED
        able = not self.failed and self.name not in cycle.barred and (self.on or self.has_start(cycle))
        self.capacity_kw = self.spec.rated_kw if able else 0.0

    def sequence(self, cycle: Cycle) -> None:
        running = cycle.values.get(self.running_signal)
        match self.state:
            case "stopped":
                self._start_if_called(cycle, running)
            case "cranking":
                self._crank(cycle, running)
            case "resting":
                self._retry_or_lock_out(cycle)
            case "warming":
                if self.lasted(cycle, self.spec.warm_up_s) and cycle.live:
                    self.go(cycle, "connecting", "generator.connecting")
            case "connecting":
                self._confirm_output(cycle)
            case "generating":
                self.count_running(cycle)
                code = self.reason_to_stop(cycle)
                if code is not None:
                    self.go(cycle, "unloading", code)
            case "unloading":
                if self.lasted(cycle, self.spec.ramp_s) or not cycle.live:
                    self.go(cycle, "cooling", "generator.cooling")
            case "cooling":
                self._cool(cycle)

        state, commands = self.state, cycle.commands
        loaded = state == "connecting" or state == "generating"
        commands[self.run_signal] = 1.0 if state in ENGINE_ON else 0.0
        commands[self.connect_signal] = 1.0 if state in CONNECTED else 0.0
        commands[self.power_set_signal] = self.setpoint_kw / self.spec.rated_kw if loaded else 0.0

    def _give_way(self, cycle: Cycle, reason: Reason) -> None:
        if self.state in ("cranking", "resting") or (self.name in cycle.halted and self.state in ENGINE_ON):
            self.stop_for(cycle, "stopped", reason)
            self.failed = False
        elif self.state in ("warming", "connecting", "generating"):
            self.stop_for(cycle, "unloading", reason)

    def _delivers(self) -> bool:
        return self.metered and self.power_kw >= self.proving_kw / 2

    def _start_if_called(self, cycle: Cycle, running: float | None) -> None:
        if not (self.request_kw or self.timers or running):
            return
        runs_on = self.held(cycle, "runs-on", running is not None and running > 0.5, STOP_S)
        if runs_on and self.reason.code != "will-not-stop":
            self.report(cycle, "will-not-stop")
        elif not runs_on and self.reason.code == "will-not-stop":
            self.report(cycle, "stopped")
        if self.is_called(cycle) and cycle.live and self.lasted(cycle, self.spec.min_off_s):
            self.charging = True
            self.count_start(cycle)
            self.go(cycle, "cranking", "needed", self.request_kw)

    def _crank(self, cycle: Cycle, running: float | None) -> None:
        timed_out = self.lasted(cycle, self.spec.crank_s)
        # With its sensor lost, assume that it fired: the output check will tell.
        if timed_out if running is None else running > 0.5:
            self.go(cycle, "warming", "generator.warming")
        elif timed_out:
            self.fail(cycle, "resting", "generator.no-start")
        else:
            cycle.wake(self.spec.crank_s / 2)

    def _retry_or_lock_out(self, cycle: Cycle) -> None:
        if self.failures >= self.max_failures:
            self.come_to_rest(cycle)
            return
        self.failed = False
        if self.lasted(cycle, self.spec.crank_rest_s):
            self.go(cycle, "cranking", "generator.attempt", self.failures + 1, self.max_failures)

    def _confirm_output(self, cycle: Cycle) -> None:
        timed_out = self.lasted(cycle, self.spec.ramp_s + CONFIRM_S)
        if self._delivers() or (timed_out and not self.metered):
            self.go(cycle, "generating", "generator.on-load")
        elif timed_out:
            self.fail(cycle, "unloading", "no-output", self.power_kw, self.proving_kw)
        else:
            cycle.wake(SETTLE_S)

    def _cool(self, cycle: Cycle) -> None:
        if self.is_called(cycle) and cycle.live and self.has_start(cycle):
            self.charging = True
            self.count_start(cycle)
            self.go(cycle, "connecting", "needed", self.request_kw)
        elif self.lasted(cycle, self.spec.cool_down_s):
            if self.failed:
                self.go(cycle, "resting", "stopped")
            else:
                self.come_to_rest(cycle)
