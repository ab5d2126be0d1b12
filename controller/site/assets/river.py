from collections.abc import Iterator
from dataclasses import dataclass

from controller.site.fields import Asset, Conflict, Input, setting

GREATEST_FLOOD = 1000  # times the usual flow


@dataclass(frozen=True, kw_only=True)
class RiverSpec(Asset):
    """A river, with a gauge upstream of all that draws on it."""

    type: str = "river"
    flow_m3_s: float = setting("Its usual flow", ge=1e-4, le=1e6)
    ecological_m3_s: float = setting("The flow that must always be left in it", ge=0, le=1e6)

    def inputs(self) -> dict[str, Input]:
        return {"flow_m3_s": Input("Flow above the plant's intakes", 0, GREATEST_FLOOD * self.flow_m3_s)}

    def conflicts(self) -> Iterator[Conflict]:
        if self.ecological_m3_s >= self.flow_m3_s:
            fix = "give the river's whole flow as flow_m3_s, not only its spare part"
            yield Conflict("ecological_m3_s", "it leaves nothing to take at the usual flow", fix)
