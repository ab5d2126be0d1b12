"""One line of `wiring`: how a device's point becomes a signal of the plant, or a command becomes a point."""

from collections.abc import Iterator
from dataclasses import dataclass

from controller.site.fields import Conflict, Input, Output, Section, setting


@dataclass(frozen=True, kw_only=True)
class Wire(Section):
    """Written as `device.point`, or as a mapping where it needs more."""

    point: str = setting("The device and its point, as `device.point`")
    scale: float = setting("A reading or a command is multiplied by this on its way", 1.0, ge=-1e9, le=1e9)
    offset: float = setting("Added after `scale`", 0.0, ge=-1e9, le=1e9)
    invert: bool = setting(
        "Swaps 0 and 1 on a signal that runs from 0 to 1, and the sign of any other", False
    )

    @property
    def ends(self) -> tuple[str, str]:
        """The device and the point."""
        device, _, point = self.point.partition(".")
        return device, point

    def line(self, signal: Input | Output) -> tuple[float, float]:
        """Gain and offset in the direction of travel: point to reading, or command to point."""
        if not self.invert:
            return self.scale, self.offset
        if isinstance(signal, Output):
            return -self.scale, self.offset + self.scale
        return -self.scale, ((signal.low, signal.high) == (0, 1)) - self.offset

    def conflicts(self) -> Iterator[Conflict]:
        if abs(self.scale) < 1e-9:
            yield Conflict("scale", "a scale of 0 would hide the signal", "remove it, or give the factor")
