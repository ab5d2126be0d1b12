"""An H-rotor's power coefficient by streamtube iteration: equations 12 to 21 of the farm paper.

The paper lets the blades meet undisturbed wind all the way round, which takes the same energy twice.
Here the downwind half of each tube gets the wake of its upwind half, and the blades' tips add induced drag.
Speeds are shares of the undisturbed wind. Arrays have a row for each tip-speed ratio, a column for each tube.
"""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from hil.studies.inputs.numbers import Floats
from hil.studies.methods.polar import Polar

TUBES = 36
ROUNDS, RELAXATION, TOLERANCE = 400, 0.3, 1e-4
SLOWEST, FASTEST = 0.05, 1.5  # bounds on the speed in a tube, for those that are all but blocked


@dataclass(frozen=True)
class Rotor:
    solidity: float  # blades × chord / radius
    reynolds: float  # of the chord in the undisturbed wind
    polar: Polar
    aspect_ratio: float = inf  # a blade's length over its chord


class Half(NamedTuple):
    slowed: Floats  # the paper's a: the speed at the blade over the speed that arrives
    cp: Floats
    settled: Floats  # the largest change that one more round would make


class Point(NamedTuple):
    tip_speed_ratio: float
    upwind_cp: float
    downwind_cp: float

    @property
    def cp(self) -> float:
        return self.upwind_cp + self.downwind_cp


def cp_curve(rotor: Rotor, tip_speed_ratios: Floats, wake: bool = True) -> list[Point]:
    """Leaves out a ratio at which the iteration does not settle. With no `wake`, all the wind is fresh."""
    ratios = tip_speed_ratios[:, np.newaxis]
    angles = np.pi * ((np.arange(TUBES) + 0.5) / TUBES - 0.5)
    undisturbed = np.ones((len(ratios), TUBES))
    upwind = _half(rotor, ratios, angles, undisturbed)
    behind = np.maximum(SLOWEST, 2 * upwind.slowed - 1) if wake else undisturbed
    downwind = _half(rotor, ratios, np.pi - angles, behind)
    points = zip(tip_speed_ratios.tolist(), upwind.cp.tolist(), downwind.cp.tolist(), strict=True)
    settled = np.maximum(upwind.settled, downwind.settled) < TOLERANCE
    return [Point(*point) for point, good in zip(points, settled, strict=True) if good]


def _half(rotor: Rotor, ratios: Floats, angles: Floats, arriving: Floats) -> Half:
    cos, sin = np.cos(angles), np.sin(angles)
    slowed = np.ones_like(arriving)  # (12)
    relaxation, change = np.full_like(arriving, RELAXATION), np.zeros_like(arriving)
    for _ in range(ROUNDS):
        across, along = slowed * arriving * cos, ratios - slowed * arriving * sin
        attack, relative = np.arctan2(across, along), np.hypot(across, along)  # (13), (14)
        lift, drag = rotor.polar.at(np.degrees(attack), rotor.reynolds * relative)  # (15)
        drag += lift**2 / (np.pi * rotor.aspect_ratio)
        normal = lift * np.cos(attack) + drag * np.sin(attack)  # (16)
        tangential = lift * np.sin(attack) - drag * np.cos(attack)
        thrust = (
            rotor.solidity
            / (8 * np.pi * np.abs(cos))
            * (normal * cos + tangential * sin)
            * (relative / arriving) ** 2
        )
        g = np.maximum(thrust / (slowed * _through(slowed)), 1 / FASTEST - 1)  # (17)
        before, change = change, np.maximum(SLOWEST, 1 / (1 + g)) - slowed  # (18)
        if np.abs(change).max() < TOLERANCE:
            break
        relaxation[before * change < 0] /= 2  # it overshot
        slowed = slowed + relaxation * change
    cp = rotor.solidity * ratios[:, 0] / 4 * (tangential * relative**2).mean(axis=1)  # (19) to (21)
    return Half(slowed, cp, np.abs(change).max(axis=1))


def _through(slowed: Floats) -> Floats:
    """The flow that carries a tube's momentum: `slowed` itself, or by Glauert's fit where that fails."""
    lost = 1 - slowed
    return np.where(lost > 1 / 3, 1 - lost * (5 - 3 * lost) / 4, slowed)
