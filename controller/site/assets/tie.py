from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from controller.site.fields import HOLD_FOREVER_S, Asset, Conflict, Input, Output, setting, size


@dataclass(frozen=True, kw_only=True)
class TieSpec(Asset):
    """A way for one bus to feed another. Of a bus's ties, the first in the file is preferred."""

    REFERENCES: ClassVar[dict[str, str]] = {"source": "bus", "feeds": "bus"}

    type: str = "tie"
    source: str | None = setting("The bus that it draws on; the main one if omitted", None)
    feeds: str = setting("The bus that it feeds")
    rated_kw: float = size("Its rating, which sets what it passes into a fault")
    converter: bool = setting("A converter needs no synchronism; a breaker or transformer does", False)
    normally_closed: bool = setting("Whether it is closed before any controller has run", True)

    def conflicts(self) -> Iterator[Conflict]:
        if self.source == self.feeds:
            yield Conflict("source", "it is the bus that the tie feeds", "name another, or omit it")

    def inputs(self) -> dict[str, Input]:
        in_step = {} if self.converter else {"in_step": Input("1 while its two sides are in synchronism")}
        return {"closed": Input("1 while it is closed")} | in_step

    def outputs(self) -> dict[str, Output]:
        return {"close": Output("1 closes it", float(self.normally_closed), HOLD_FOREVER_S)}
