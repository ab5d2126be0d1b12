"""Battery energy. Power is measured at the bus and is positive when discharging."""

TAPER_SOC = 0.01


def storing_kw(power_kw: float, charge_efficiency: float, discharge_efficiency: float) -> float:
    """The rate at which stored energy grows while the battery gives `power_kw` to the bus."""
    return -power_kw / discharge_efficiency if power_kw > 0 else -power_kw * charge_efficiency


def charge_limit_kw(soc: float, max_soc: float, max_charge_kw: float) -> float:
    """What the cells accept: their rating, falling to nothing over the last per cent."""
    room = (max_soc - soc) / TAPER_SOC
    return max_charge_kw if room >= 1 else max(0.0, room * max_charge_kw)


def bridging_kwh(power_kw: float, duration_s: float, transients: int = 1) -> float:
    """The energy that carries `power_kw` through a number of start-ups."""
    return transients * power_kw * duration_s / 3600
