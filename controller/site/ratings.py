"""A machine's rating, whichever way it turns."""

from typing import Any


def rated_kw(machine: Any, drawing: bool) -> float:
    """`machine` is its entry in the site file. A reversible one has a rating for each direction."""
    return float(getattr(machine, "pump" if drawing else "turbine", machine).rated_kw)
