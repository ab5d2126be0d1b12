"""A tie between two buses. The bus that it feeds says whether it should be closed."""

from controller.core.cycle import Cycle
from controller.core.decision import Reason
from controller.core.units.unit import Unit, Units
from controller.site.assets.tie import TieSpec

CONTACT_S = 2.0
SYNCHRONISING_STEP_S = 0.25


class Tie(Unit):
    """open → synchronising → closed, or `failed` if it will not close."""

    SAVED = "failed seen_out_of_step"

    def __init__(self, name: str, spec: TieSpec, units: Units) -> None:
        super().__init__(name, "closed" if spec.normally_closed else "open", "tie.as-found")
        self.spec = spec
        self.closed_signal, self.in_step_signal = f"{name}.closed", f"{name}.in_step"
        self.close_signal = f"{name}.close"
        self.wanted = spec.normally_closed
        self.far_side_dead = False
        self.seen_out_of_step = False

    def figures(self) -> dict[str, float | None]:
        return {}

    def adopt(self, cycle: Cycle) -> None:
        super().adopt(cycle)
        if not self.failed:
            self.state = (
                "closed" if cycle.values.get(self.closed_signal, self.state == "closed") > 0.5 else "open"
            )

    def reset(self, cycle: Cycle) -> Reason | None:
        if self.failed:
            self.failed = False
            self.go(cycle, "open", "reset")
        return None

    def reads_closed_when_open(self, cycle: Cycle) -> bool:
        return self.state != "closed" and cycle.values.get(self.closed_signal, 0.0) > 0.5

    def sequence(self, cycle: Cycle) -> None:
        if not self.wanted:
            if self.state in ("closed", "synchronising"):
                self.go(cycle, "open", "tie.open")
        elif self.state == "closed":
            self._confirm(cycle)
        elif self.spec.converter or self.far_side_dead:
            self.go(cycle, "closed", "tie.closed")
        else:
            self._synchronise(cycle)
        cycle.commands[self.close_signal] = 1.0 if self.state == "closed" else 0.0

    def _confirm(self, cycle: Cycle) -> None:
        if self.held(cycle, "open", cycle.values.get(self.closed_signal, 1.0) < 0.5, CONTACT_S):
            self.failed = True
            self.go(cycle, "failed", "tie.failed")

    def _synchronise(self, cycle: Cycle) -> None:
        """Closes as the window opens. A relay that has never said "out of step" may be stuck."""
        in_step = cycle.values.get(self.in_step_signal)
        if self.state != "synchronising":
            self.seen_out_of_step = False
            self.go(cycle, "synchronising", "tie.synchronising")
        if in_step is None or in_step < 0.5:
            self.seen_out_of_step = in_step is not None
        elif self.seen_out_of_step:
            self.go(cycle, "closed", "tie.closed")
        cycle.wake(SYNCHRONISING_STEP_S)
