"""RMS values of one axis of evenly sampled acceleration."""

import math
from collections.abc import Sequence


def acceleration_rms(samples: Sequence[float]) -> float:
    """About the mean, which is gravity."""
    mean = sum(samples) / len(samples)
    return math.sqrt(sum((sample - mean) ** 2 for sample in samples) / len(samples))


def velocity_rms(samples: Sequence[float], rate_hz: float, low_hz: float) -> float:
    """In the samples' unit times seconds, above `low_hz`.

    One biquad is both a second-order Butterworth high-pass and Al-Alaoui's integrator (7/8 of this sample,
    1/8 of the last). The trapezoid rule would read 21 % low at a quarter of the sampling rate.
    """
    k = math.tan(math.pi * low_hz / rate_hz)
    norm = 1 + math.sqrt(2) * k + k * k
    a1, a2 = 2 * (k * k - 1) / norm, (1 - math.sqrt(2) * k + k * k) / norm
    gain = 1 / (8 * rate_hz * norm)
    mean = sum(samples) / len(samples)
    x1 = x2 = y1 = y2 = 0.0
    velocities = []
    for sample in samples:
        x = sample - mean
        y1, y2 = gain * (7 * x - 6 * x1 - x2) - a1 * y1 - a2 * y2, y1
        x1, x2 = x, x1
        velocities.append(y1)
    settled = velocities[round(rate_hz / low_hz) :]
    return math.hypot(*settled) / math.sqrt(len(settled))
