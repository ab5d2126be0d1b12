"""The one decision function."""

from collections.abc import Iterable
from math import isfinite

from controller.core.balance import Balance
from controller.core.black_start import BlackStart
from controller.core.cycle import Cycle
from controller.core.decision import Decision
from controller.core.dispatch import Dispatch
from controller.core.explain import explain
from controller.core.fleet import Fleet
from controller.core.image import Image
from controller.core.interlocks import Interlocks
from controller.core.part import Part
from controller.core.plausibility import Plausibility
from controller.core.shedding import Shedding
from controller.core.trim import Trim
from controller.core.validate import Validator
from controller.site.schema import Site

LONGEST_STEP_S = 86400.0


class Controller(Part):
    """Decides the same on a Pi, in a simulated year and in a replay. `save` gives its whole state."""

    SAVED = "clock_s last_time_s"

    def __init__(self, site: Site) -> None:
        super().__init__("controller")
        self.deadband_kw = site.deadband_kw
        self.fleet = fleet = Fleet(site)
        self.validator = Validator(site)
        self.plausibility = Plausibility(fleet, self.deadband_kw)
        self.balance = Balance(fleet, self.deadband_kw)
        self.dispatch = Dispatch(site, fleet)
        self.trim = Trim(fleet, self.deadband_kw)
        self.shedding = Shedding(site, fleet)
        self.black_start = BlackStart(site, fleet, self.shedding)
        self.interlocks = Interlocks(site, fleet)
        self.units = list(fleet.units.values())
        self.producers = [*fleet.sources, *fleet.suppliers]
        # Timers run on the core's own clock, so saved state does not depend on the caller's.
        self.clock_s = 0.0
        self.last_time_s: float | None = None

    def step(self, time_s: float, image: Image, resets: Iterable[str] = ()) -> Decision:
        """Decide at monotonic time `time_s`. `resets` names the assets whose lock-out an operator clears."""
        cycle = self._begin(time_s)
        self.validator.validate(cycle, image)
        cycle.live = self.black_start.state == "live"
        self.plausibility.check(cycle)

        self.black_start.protect(cycle)
        for name in resets:
            if name in self.fleet.units:
                self.fleet.units[name].reset(cycle)
        for unit in self.units:
            unit.protect(cycle)

        balance = self.balance
        balance.update(cycle)
        balance_kw = balance.available_kw + balance.unbidden_kw - balance.demand_kw
        failed = None
        for producer in self.producers:
            if producer.failed:
                failed = producer.name
        self.dispatch.decide(balance_kw, failed is not None)
        self.trim.settle(cycle, balance)
        if self.black_start.state == "live":
            self.shedding.decide(cycle, balance)

        for unit in self.units:
            unit.sequence(cycle)
        self.interlocks.enforce(cycle)

        if self.black_start.state != "live":
            return Decision(
                cycle.commands, cycle.events, "black-start", self.black_start.reason, cycle.steady_s
            )
        target_kw = self.trim.battery_target_kw
        situation, reason = explain(self.fleet, balance_kw, target_kw, self.deadband_kw, failed)
        return Decision(cycle.commands, cycle.events, situation, reason, cycle.steady_s)

    def _begin(self, time_s: float) -> Cycle:
        step_s = 0.0
        if isfinite(time_s):
            if self.last_time_s is not None and time_s > self.last_time_s:
                step_s = min(time_s - self.last_time_s, LONGEST_STEP_S)
            self.last_time_s = time_s
        self.clock_s += step_s
        return Cycle(self.clock_s, step_s)

    def inner_parts(self) -> dict[str, Part]:
        stages = (
            self.validator,
            self.plausibility,
            self.balance,
            self.trim,
            self.shedding,
            self.black_start,
            self.interlocks,
        )
        return {stage.name: stage for stage in stages} | {f"assets.{unit.name}": unit for unit in self.units}
