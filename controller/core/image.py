"""What the core is given each cycle: a frozen image of every input, and any orders."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

Quality = Literal["good", "stale", "bad", "missing"]


class Reading(NamedTuple):
    """One measurement. With no measurement the value is None, never 0."""

    value: float | None
    age_s: float = 0.0
    quality: Quality = "good"


Image = Mapping[str, Reading]


class Order(NamedTuple):
    """`reset` clears an asset's lock-out or a guard's latch. `stop` brings every machine to rest."""

    action: str
    asset: str = ""
