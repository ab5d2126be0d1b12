"""What the core is given each cycle: a frozen image of every input, and any orders."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

Quality = Literal["good", "stale", "bad", "missing"]


class Reading(NamedTuple):
    """One measurement. With no measurement the value is None, never 0."""

    value: float | None
    age_s: float = 0.0
    quality: Quality = "good"


Image = Mapping[str, Reading]

# The one reading that no device gives: seconds since a Monday's midnight, by the site's own clocks.
# It drives calendars, never timers, and may jump or be missing.
LOCAL_TIME = "clock.local_s"


class Order(NamedTuple):
    """What an operator or another process asks of the core; `orders.py` has the actions."""

    action: str
    asset: str = ""
    value: float = 0.0
    duration_s: float = 0.0
    values: Sequence[float] = ()
