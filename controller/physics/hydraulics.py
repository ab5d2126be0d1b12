"""Pipes, turbines and pumps. Heads are geometric; a pipe loses k·Q² metres (Darcy-Weisbach)."""

from dataclasses import dataclass
from math import asin, asinh, exp, pi, sin, sinh, sqrt

GRAVITY_M_S2 = 9.81
WATER_KN_M3 = 9.81  # ρ·g: times m³/s and m gives kW
CAM_HEAD_SLOPE = 0.4


def loss_coefficient(length_m: float, diameter_m: float, friction_factor: float) -> float:
    """k = 8·f·L / (π²·g·D⁵), in s²/m⁵."""
    return 8 * friction_factor * length_m / (pi**2 * GRAVITY_M_S2 * diameter_m**5)


def inertance_s2_m2(length_m: float, diameter_m: float) -> float:
    """L / (g·A): the head that changes the flow by 1 m³/s each second."""
    return length_m / (GRAVITY_M_S2 * pi * diameter_m**2 / 4)


def free_discharge_m3_s(head_m: float, k: float, diameter_m: float) -> float:
    """What a pipe passes with its lower end cut off: friction and the jet's own speed take the whole head."""
    return sqrt(head_m / (k + 8 / (pi**2 * GRAVITY_M_S2 * diameter_m**4)))


def cam_pu(flow_pu: float, head_pu: float) -> float:
    """The best blade position, from 0 to 1, at shares of rated flow and head. A generic cam, not a maker's.

    At a fixed shaft speed the water meets the blades more steeply with more flow, and with more head.
    """
    return min(1.0, max(0.0, flow_pu * (1 + CAM_HEAD_SLOPE * (head_pu - 1))))


def rejection_speed_pu(closing_s: float, inertia_s: float, ballast_pu: float) -> float:
    """Roughly the peak speed after losing the full load, while the valve shuts evenly in `closing_s`.

    Integrates inertia·dω/dt = (p − ballast)·(2 − ω). Friction and the surge's extra power are left out.
    """
    return 2 - exp(-(max(0.0, 1 - ballast_pu) ** 2) * closing_s / (2 * inertia_s))


def turbine_power_kw(flow_m3_s: float, head_m: float, k: float, efficiency: float) -> float:
    """η·ρ·g·Q·(h − k·Q²)."""
    return efficiency * WATER_KN_M3 * flow_m3_s * (head_m - k * flow_m3_s * flow_m3_s)


def peak_flow_m3_s(head_m: float, k: float) -> float:
    """The flow of greatest power. Beyond it the pipe loses more than the extra water brings."""
    return sqrt(head_m / (3 * k))


def peak_power_kw(head_m: float, k: float, efficiency: float) -> float:
    """The most that this pipe can deliver at this head."""
    return efficiency * WATER_KN_M3 * peak_flow_m3_s(head_m, k) * head_m * 2 / 3


def turbine_flow_m3_s(power_kw: float, head_m: float, k: float, efficiency: float) -> float:
    """The smaller flow that gives `power_kw`, or the peak flow if none does.

    With x = Q/Q_peak the turbine equation is P/P_peak = (3x − x³)/2, which x = 2·sin(θ) solves exactly.
    """
    share = min(1.0, power_kw / peak_power_kw(head_m, k, efficiency))
    return peak_flow_m3_s(head_m, k) * 2 * sin(asin(share) / 3)


def pump_power_kw(flow_m3_s: float, head_m: float, k: float, efficiency: float) -> float:
    """ρ·g·Q·(h + k·Q²) / η: the power drawn."""
    return WATER_KN_M3 * flow_m3_s * (head_m + k * flow_m3_s * flow_m3_s) / efficiency


def pump_flow_m3_s(power_kw: float, head_m: float, k: float, efficiency: float) -> float:
    """The flow that `power_kw` lifts: the turbine's cubic with the loss added, so sinh replaces sin."""
    share = power_kw * efficiency / peak_power_kw(head_m, k, 1.0)
    return peak_flow_m3_s(head_m, k) * 2 * sinh(asinh(share) / 3)


def stored_kwh(volume_m3: float, head_m: float, efficiency: float) -> float:
    """The electricity that a volume gives at a head, without pipe loss."""
    return efficiency * WATER_KN_M3 * volume_m3 * head_m / 3600


def column_flow_m3_s(
    flow_m3_s: float, head_m: float, k: float, inertance: float, orifice: float, step_s: float
) -> float:
    """The flow after `step_s`, for a rigid water column behind an orifice that passes `orifice`·√head.

    Solves inertance·dQ/dt = h − k·Q² − (Q/orifice)² implicitly, so it is stable at any step.
    """
    if orifice < 1e-9:
        return 0.0
    a = k + 1 / (orifice * orifice)
    b = inertance / step_s
    c = head_m + b * flow_m3_s
    return 2 * c / (b + sqrt(b * b + 4 * a * c))


@dataclass(frozen=True, slots=True)
class TurbineCurve:
    """A turbine on its pipe: valve opening against power."""

    k: float
    efficiency: float
    orifice: float  # m³/s per √m of net head, with the valve fully open

    @classmethod
    def rated(cls, rated_kw: float, lowest_head_m: float, k: float, efficiency: float) -> "TurbineCurve":
        """A valve that passes the rating at the lowest head, with a tenth to spare."""
        flow_m3_s = turbine_flow_m3_s(rated_kw, lowest_head_m, k, efficiency)
        return cls(k, efficiency, 1.1 * flow_m3_s / sqrt(lowest_head_m - k * flow_m3_s**2))

    def opening_pu(self, power_kw: float, head_m: float) -> float:
        flow_m3_s = turbine_flow_m3_s(power_kw, head_m, self.k, self.efficiency)
        return flow_m3_s / (self.orifice * sqrt(head_m - self.k * flow_m3_s * flow_m3_s))

    def flow_m3_s(self, opening_pu: float, head_m: float) -> float:
        """The steady flow."""
        orifice = self.orifice * opening_pu
        return orifice * sqrt(head_m / (1 + self.k * orifice * orifice))


@dataclass(frozen=True, slots=True)
class PumpCurve:
    """A centrifugal pump on its pipe. At speed n it gives a head of shutoff·n² − droop·Q² (affinity laws)."""

    k: float
    efficiency: float
    shutoff_m: float
    droop: float

    @classmethod
    def rated(cls, rated_kw: float, lift_m: float, k: float, efficiency: float) -> "PumpCurve":
        """A pump that draws its rating at full speed against `lift_m`, and shuts off at 4/3 of that head."""
        flow_m3_s = pump_flow_m3_s(rated_kw, lift_m, k, efficiency)
        head_m = lift_m + k * flow_m3_s**2
        return cls(k, efficiency, head_m * 4 / 3, head_m / 3 / flow_m3_s**2)

    def speed_pu(self, power_kw: float, lift_m: float) -> float:
        return self.speed_for_flow_pu(pump_flow_m3_s(power_kw, lift_m, self.k, self.efficiency), lift_m)

    def speed_for_flow_pu(self, flow_m3_s: float, lift_m: float) -> float:
        return sqrt((lift_m + (self.k + self.droop) * flow_m3_s * flow_m3_s) / self.shutoff_m)

    def flow_m3_s(self, speed_pu: float, lift_m: float) -> float:
        """Zero below the speed at which the pump overcomes the lift."""
        spare_m = self.shutoff_m * speed_pu * speed_pu - lift_m
        return sqrt(spare_m / (self.k + self.droop)) if spare_m > 0 else 0.0
