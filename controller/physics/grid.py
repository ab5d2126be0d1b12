"""The conventions of the AC bus that the controller and the equipment share."""

from math import acos, tan

# A setpoint from 0 to 1 spans this much either side of nominal.
FREQUENCY_SPAN, VOLTAGE_SPAN = 0.05, 0.1
# A source with no data link gives its rating up to the first share above nominal, and nothing at the second.
SHIFT_FROM, SHIFT_TO = 0.004, 0.04


def shifted_limit_pu(frequency_pu: float) -> float:
    return min(1.0, max(0.0, (1 + SHIFT_TO - frequency_pu) / (SHIFT_TO - SHIFT_FROM)))


def shift_for(limit_pu: float) -> float:
    """The rise of frequency, as a share, that limits such a source to this share of its rating."""
    return SHIFT_TO - limit_pu * (SHIFT_TO - SHIFT_FROM)


def kvar_per_kw(power_factor: float) -> float:
    return tan(acos(power_factor))
