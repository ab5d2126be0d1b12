from dataclasses import dataclass
from typing import TYPE_CHECKING

from controller.site.fields import Asset


@dataclass(frozen=True, kw_only=True)
class SourceSpec(Asset):
    """The base of a renewable source: it gives what nature offers, and can only be curtailed."""

    IS_MACHINE = True
    POWER_SIGN = 1
    NOUN = "a source"

    if TYPE_CHECKING:  # each type has its own, as a key or a property

        @property
        def rated_kw(self) -> float: ...

    def best_kw(self, altitude_m: float) -> float:
        """The most that it can ever give."""
        return self.rated_kw

    def usual_kw(self, river_m3_s: float | None, scale: float = 1.0) -> float:
        """Its mean output apart from wind and sun, for estimates. `scale` multiplies what drives it."""
        return 0.0
