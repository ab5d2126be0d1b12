"""Wind power: shear, air density, the rotor formula and power curves."""

from bisect import bisect_right
from collections.abc import Sequence

SEA_LEVEL_AIR_KG_M3 = 1.225
BETZ_LIMIT = 16 / 27


def air_density_kg_m3(altitude_m: float) -> float:
    """Density of the International Standard Atmosphere, valid to 11 km."""
    return float(SEA_LEVEL_AIR_KG_M3 * (1 - 2.25577e-5 * altitude_m) ** 4.25588)


def shear_factor(from_height_m: float, to_height_m: float, exponent: float) -> float:
    """What to multiply a wind speed by to move it between heights (power law)."""
    return float((to_height_m / from_height_m) ** exponent)


def rotor_power_kw(wind_m_s: float, area_m2: float, efficiency: float, density_kg_m3: float) -> float:
    """½·ρ·A·v³·η, before any rating or cut-in."""
    return 0.0005 * density_kg_m3 * area_m2 * efficiency * wind_m_s * wind_m_s * wind_m_s


def curve_power_kw(wind_m_s: float, curve: Sequence[tuple[float, float]], density_kg_m3: float) -> float:
    """Power from a maker's sea-level curve of (m/s, kW), linear between points and flat beyond the last.

    Thin air is allowed for by scaling the speed with the cube root of density, as in IEC 61400-12-1.
    """
    speed_m_s = wind_m_s * float((density_kg_m3 / SEA_LEVEL_AIR_KG_M3) ** (1 / 3))
    index = bisect_right(curve, speed_m_s, key=lambda point: point[0])
    if index == 0:
        return 0.0
    if index == len(curve):
        return curve[-1][1]
    (low_m_s, low_kw), (high_m_s, high_kw) = curve[index - 1], curve[index]
    return low_kw + (high_kw - low_kw) * (speed_m_s - low_m_s) / (high_m_s - low_m_s)
