"""PV output from the irradiance on the array."""


def cell_temperature_c(irradiance_w_m2: float, air_c: float, noct_c: float = 45.0) -> float:
    """The NOCT model: cells reach `noct_c` at 800 W/m² in air at 20 °C."""
    return air_c + (noct_c - 20.0) * irradiance_w_m2 / 800.0


def array_power_kw(
    irradiance_w_m2: float,
    cell_c: float,
    peak_kw: float,
    losses: float,
    coefficient_per_c: float,
    rated_at_w_m2: float = 1000.0,
) -> float:
    """AC power before clipping: linear in irradiance and cell temperature (the PVWatts form)."""
    power_kw = peak_kw * irradiance_w_m2 / rated_at_w_m2 * (1 + coefficient_per_c * (cell_c - 25.0))
    return power_kw * (1 - losses) if power_kw > 0 else 0.0
