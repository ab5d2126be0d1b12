"""What the core gives back each cycle."""

from typing import Literal, NamedTuple

from controller.core.phrases import PHRASES, Severity

Situation = Literal["balanced", "surplus", "deficit", "source-failure", "black-start"]


class Reason(NamedTuple):
    """Why something was done. It becomes words only when someone reads it."""

    code: str
    values: tuple[float | str, ...] = ()

    def __str__(self) -> str:
        return PHRASES[self.code][1].format(*self.values)

    @property
    def severity(self) -> Severity:
        return PHRASES[self.code][0]


class Event(NamedTuple):
    """A change of state, or something noticed."""

    asset: str
    state: str
    reason: Reason


class Decision(NamedTuple):
    commands: dict[str, float]
    events: list[Event]
    situation: Situation
    reason: Reason
    # If the weather and the demand stay as they are, the core has nothing to change for this long.
    # The real loop ignores it; a simulation uses it to take long steps.
    steady_s: float
