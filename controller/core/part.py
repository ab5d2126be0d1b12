"""The base of everything in the core that remembers: saved state, timers and state machines."""

from collections.abc import Iterator
from copy import copy
from typing import Any, ClassVar

from controller.core.cycle import SOON_S, Cycle
from controller.core.decision import Event, Reason
from controller.core.phrases import PHRASES

LONG_AGO_S = -1e12
ROUNDING_S = 1e-6
CONSEQUENCES = ("bus-dead", "will-retry")  # their cause is a trouble of its own

Trouble = tuple[str, Reason]


class Part:
    """Everything that lasts from one cycle to the next is named in a `SAVED` of the class or its bases."""

    SAVED: ClassVar[str] = "timers"

    def __init__(self, name: str) -> None:
        self.name = name
        self.timers: dict[str, float] = {}

    def held(self, cycle: Cycle, timer: str, condition: bool, duration_s: float) -> bool:
        """Whether `condition` has been true without a break for `duration_s`. Ask on every cycle."""
        if not condition:
            if self.timers:
                self.timers.pop(timer, None)
            return False
        left_s = self.timers.setdefault(timer, cycle.now_s) + duration_s - cycle.now_s
        if left_s <= ROUNDING_S:
            return True
        cycle.wake(left_s)
        return False

    def inner_parts(self) -> dict[str, "Part"]:
        return {}

    def _saved_names(self) -> Iterator[str]:
        for kind in type(self).__mro__:
            yield from vars(kind).get("SAVED", "").split()

    def save(self) -> dict[str, Any]:
        own = {name: copy(getattr(self, name)) for name in self._saved_names()}
        return own | {name: part.save() for name, part in self.inner_parts().items()}

    def restore(self, saved: dict[str, Any]) -> None:
        """What another version or another site did not save, or saved as something else, stays as it is."""
        for name in self._saved_names():
            own, value = getattr(self, name), saved.get(name)
            if isinstance(own, Reason):
                if isinstance(value, list | tuple) and value[0] in PHRASES:
                    setattr(self, name, Reason(value[0], tuple(value[1])))
            elif type(value) is type(own) or {type(value), type(own)} <= {int, float}:
                setattr(self, name, copy(value))
        for name, part in self.inner_parts().items():
            part.restore(saved.get(name, {}))

    def adopt(self, cycle: Cycle) -> None:
        """On the first cycle: take the plant as it is found, whatever was saved."""
        self.timers.clear()
        for part in self.inner_parts().values():
            part.adopt(cycle)

    def troubles(self) -> Iterator[Trouble]:
        """What is wrong now. Alarms are made from this."""
        for part in self.inner_parts().values():
            yield from part.troubles()


class StateMachine(Part):
    """A part that is in one named state, and can say why."""

    SAVED = "state since_s reason"

    def __init__(self, name: str, state: str, code: str) -> None:
        super().__init__(name)
        self.state = state
        self.since_s = LONG_AGO_S
        self.reason = Reason(code)

    def go(self, cycle: Cycle, state: str, code: str, *values: float | str) -> None:
        self.state = state
        self.since_s = cycle.now_s
        self.timers.clear()
        self.report(cycle, code, *values)
        if self.reason.severity != "debug":
            cycle.wake(SOON_S)

    def report(self, cycle: Cycle, code: str, *values: float | str) -> None:
        self.reason = Reason(code, values)
        cycle.events.append(Event(self.name, self.state, self.reason))

    def lasted(self, cycle: Cycle, duration_s: float) -> bool:
        """Whether the present state has lasted `duration_s`."""
        left_s = self.since_s + duration_s - cycle.now_s
        if left_s <= ROUNDING_S:
            return True
        cycle.wake(left_s)
        return False

    def troubles(self) -> Iterator[Trouble]:
        if self.reason.severity in ("warning", "error") and self.reason.code not in CONSEQUENCES:
            yield self.name, self.reason
        yield from super().troubles()
