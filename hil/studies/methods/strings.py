"""The voltage and current of a PV string at the extremes of temperature, and its cable's loss."""

from collections.abc import Iterator

from controller.physics.pv import cell_temperature_c
from controller.site.assets.pv import PANEL_KEYS, PvSpec
from hil.studies.inputs.year import Year
from hil.studies.methods.working import Method, n

COLD_C, HOT_C = -10.0, 45.0  # the paper's; a site's own extremes count where they are worse
COPPER_OHM_MM2_M = 0.01724  # at 20 °C
FUSE_MARGIN = 1.5
USUAL_LOSS = 0.02


def at_temperature(rated: float, coefficient_per_c: float, cell_c: float) -> float:
    return rated * (1 + coefficient_per_c * (cell_c - 25))


def cable_ohm(one_way_m: float, section_mm2: float) -> float:
    return COPPER_OHM_MM2_M * 2 * one_way_m / section_mm2


def methods(year: Year) -> Iterator[Method]:
    coldest_c = min(year.temperature_c)
    for name, spec in year.site.all_of(PvSpec).items():
        method = Method(f"PV string and cable ({name})")
        hottest_c = max(map(cell_temperature_c, year.irradiance_w_m2[name], year.temperature_c))
        working = f"lower of {n(COLD_C)} and the year's {n(coldest_c)}"
        cold_c = method.step("Coldest cell to design for", working, min(COLD_C, coldest_c), "°C")
        working = f"higher of {n(HOT_C)} and the year's {n(hottest_c)}"
        hot_c = method.step("Hottest cell to design for", working, max(HOT_C, hottest_c), "°C")
        _string(method, spec, cold_c, hot_c)
        yield method


def _string(method: Method, spec: PvSpec, cold_c: float, hot_c: float) -> None:
    panels, voc_v, isc_a = spec.panels_in_series, spec.panel_voc_v, spec.panel_isc_a
    if not (panels and voc_v and isc_a and spec.panel_w):
        method.notes.append(f"For the string's limits, give the array's {', '.join(PANEL_KEYS)}.")
        return
    string_v = method.step(
        "Greatest voltage of a string",
        f"{panels} × {n(voc_v)} × (1 + {n(-spec.voc_coefficient_per_c)} × (25 + {n(-cold_c)}))",
        panels * at_temperature(voc_v, spec.voc_coefficient_per_c, cold_c),
        "V",
    )
    string_a = method.step(
        "Greatest current, at 1,000 W/m²",
        f"{n(isc_a)} × (1 + {n(spec.isc_coefficient_per_c)} × ({n(hot_c)} − 25))",
        at_temperature(isc_a, spec.isc_coefficient_per_c, hot_c),
        "A",
    )
    method.step("Least rating of its fuse", f"{FUSE_MARGIN} × {n(isc_a)}", FUSE_MARGIN * isc_a, "A")
    string_w = panels * spec.panel_w
    working = f"{n(1000 * spec.peak_kw)} / ({panels} × {n(spec.panel_w)})"
    method.step("Strings in the array", working, 1000 * spec.peak_kw / string_w)
    if limit_v := spec.inverter_max_v:
        working = f"{n(limit_v)} / {n(string_v / panels)}, rounded down"
        method.step("Most panels in series", working, limit_v // (string_v / panels))
        if string_v > limit_v:
            method.notes.append(f"A cold string would exceed the inverter's {n(limit_v)} V: shorten it.")
    else:
        method.notes.append("For the longest string allowed, give inverter_max_v.")
    if not spec.cable_m:
        method.notes.append("For the cable's loss, give cable_m and cable_mm2.")
        return
    working = f"{COPPER_OHM_MM2_M} × 2 × {n(spec.cable_m)} / {n(spec.cable_mm2)}"
    ohm = method.step(
        "Resistance of its cable, there and back", working, cable_ohm(spec.cable_m, spec.cable_mm2), "Ω"
    )
    loss_w = method.step("Loss at the greatest current", f"{n(string_a)}² × {n(ohm)}", string_a**2 * ohm, "W")
    method.step(
        "As a share of the string's rating", f"{n(loss_w)} / {n(string_w)}", 100 * loss_w / string_w, "%"
    )
    if loss_w > USUAL_LOSS * string_w:
        section_mm2 = spec.cable_mm2 * loss_w / (USUAL_LOSS * string_w)
        method.notes.append(f"A cable of {n(section_mm2)} mm² would keep the loss to {USUAL_LOSS:.0%}.")
