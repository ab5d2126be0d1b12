"""4-20 mA loops, with the signal bands of NAMUR NE43."""

from drivers.device import Value

FAILED_LOW_MA, FAILED_HIGH_MA = 3.6, 21.0
SATURATED_LOW_MA, SATURATED_HIGH_MA = 3.8, 20.5
NOISE_MA = 0.05  # so that a value at the very end of its range gets no flickering note


def loop_value(current_ma: float, low: float, high: float) -> Value:
    """What a transmitter ranged from `low` to `high` means. Saturation gives the end of the range."""
    if current_ma < 1:
        return Value(None, "bad", "broken wire, or no loop supply")
    if current_ma <= FAILED_LOW_MA:
        return Value(None, "bad", "the transmitter signals a failure (3.6 mA or less)")
    if not current_ma < FAILED_HIGH_MA:
        return Value(None, "bad", "short circuit, or the transmitter signals a failure (21 mA or more)")
    if current_ma <= 4:
        return Value(float(low), note="saturated below 4 mA" if current_ma < 4 - NOISE_MA else "")
    if current_ma >= 20:
        return Value(float(high), note="saturated above 20 mA" if current_ma > 20 + NOISE_MA else "")
    return Value(low + (high - low) * (current_ma - 4) / 16)


def loop_current_ma(value: float, low: float, high: float) -> float:
    """What a sound transmitter sends."""
    return min(max(4 + 16 * (value - low) / (high - low), SATURATED_LOW_MA), SATURATED_HIGH_MA)
