"""A Giromill's power coefficient, and the efficiency that follows from it."""

from collections.abc import Iterator
from math import inf, pi

import numpy as np

from controller.site.assets.giromill import GiromillSpec
from hil.studies.inputs.year import Year
from hil.studies.methods.polar import Polar
from hil.studies.methods.ratings import DESIGN_WIND_M_S
from hil.studies.methods.streamtube import TUBES, Rotor, cp_curve
from hil.studies.methods.working import Method, n

AIR_PA_S = 1.79e-5  # dynamic viscosity at 15 °C
GEARS, GENERATOR = 0.98, 0.92  # the paper's efficiencies
TWO_DISC_LIMIT = 16 / 25  # Betz's limit for two rotors, one behind the other
USUAL_CP = (0.32, 0.42)
TIP_SPEED_RATIOS = np.arange(1, 8.01, 0.25)


def system_efficiency(cp: float) -> float:
    return cp * GEARS * GENERATOR


def methods(year: Year, polar: Polar | None) -> Iterator[Method]:
    for name, spec in year.site.all_of(GiromillSpec).items():
        method = Method(f"Rotor Cp by streamtube iteration ({name})")
        working = f"{n(spec.efficiency)} / ({GEARS} × {GENERATOR})"
        method.step(
            "Cp that the site file's efficiency implies", working, spec.efficiency / system_efficiency(1)
        )
        if spec.diameter_m and spec.chord_m:
            radius_m, density = spec.diameter_m / 2, spec.density_kg_m3(year.site.location.altitude_m)
            working = f"{spec.blades} × {n(spec.chord_m)} / {n(radius_m)}"
            solidity = method.step("Solidity, on the radius", working, spec.blades * spec.chord_m / radius_m)
            reynolds = method.step(
                f"Reynolds number of a blade at rest in {n(DESIGN_WIND_M_S)} m/s",
                f"{n(density)} × {n(DESIGN_WIND_M_S)} × {n(spec.chord_m)} / {n(AIR_PA_S)}",
                density * DESIGN_WIND_M_S * spec.chord_m / AIR_PA_S,
            )
            aspect = inf
            if spec.swept_area_m2:
                working = f"{n(spec.swept_area_m2)} / {n(spec.diameter_m)} / {n(spec.chord_m)}"
                aspect = spec.swept_area_m2 / spec.diameter_m / spec.chord_m
                method.step("A blade's length over its chord", working, aspect)
            else:
                method.notes.append(
                    "With no swept_area_m2 the blades are taken as endless, with no tip loss."
                )
            if polar:
                _iterate(method, Rotor(solidity, reynolds, polar, aspect), radius_m)
        else:
            method.notes.append("To work out Cp, give the rotor's diameter_m, chord_m and blades.")
        if polar is None:
            method.notes.append(
                "To work out Cp, give --polar FILE with the blade's lift and drag, such as NACA_0018.dat in "
                "test/Airfoil_Section_Data of github.com/sandialabs/CACTUS."
            )
        yield method


def _iterate(method: Method, rotor: Rotor, radius_m: float) -> None:
    curve = cp_curve(rotor, TIP_SPEED_RATIOS)
    best = max(curve, key=lambda point: point.cp, default=None)
    if len(curve) < len(TIP_SPEED_RATIOS):
        method.notes.append(
            f"The iteration settled at only {len(curve)} of {len(TIP_SPEED_RATIOS)} tip-speed ratios."
        )
    if best is None or not 0 < best.cp <= TWO_DISC_LIMIT:
        method.notes.append("No working point is possible: check chord_m, diameter_m and the polar.")
        return
    for point in curve:
        if point is best or (point.tip_speed_ratio.is_integer() and point.cp > 0):
            name = "Greatest Cp," if point is best else "Cp"
            behind = f"{'−' if point.downwind_cp < 0 else '+'} {n(abs(point.downwind_cp))}"
            method.step(
                f"{name} at a tip-speed ratio of {n(point.tip_speed_ratio)}",
                f"{n(point.upwind_cp)} upwind {behind} downwind, over {TUBES} tubes",
                point.cp,
            )
    method.step(
        "Shaft speed for the greatest Cp",
        f"60 × {n(best.tip_speed_ratio)} × {n(DESIGN_WIND_M_S)} / (2π × {n(radius_m)})",
        60 * best.tip_speed_ratio * DESIGN_WIND_M_S / (2 * pi * radius_m),
        "rpm",
    )
    working = f"{n(best.cp)} × {GEARS} × {GENERATOR}"
    method.step("Efficiency with gears and generator, at most", working, system_efficiency(best.cp))
    method.notes.append(
        "Struts, the tower and dynamic stall are left out, so a real rotor gives less: "
        f"H-rotors usually peak at {USUAL_CP[0]} to {USUAL_CP[1]}."
    )
