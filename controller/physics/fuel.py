"""Generator fuel."""


def fuel_l_h(power_kw: float, rated_kw: float, idle_l_h_per_kw: float, l_per_kwh: float) -> float:
    """The straight-line fuel curve of a running engine: a part for its size and a part for its load."""
    return idle_l_h_per_kw * rated_kw + l_per_kwh * power_kw
