"""The farm paper's rules for the sources: target power, areas, oversizing and cost per watt."""

from collections.abc import Iterator

from controller.physics.wind import BETZ_LIMIT, rotor_power_kw
from controller.site.assets.hydrokinetic import WATER_KG_M3, HydrokineticSpec
from controller.site.assets.pv import PvSpec
from controller.site.assets.wind import WindSpec
from controller.site.schema import Site
from hil.studies.available import Available, demand_kw
from hil.studies.costs.appraisal import plant_costs
from hil.studies.inputs.year import Year
from hil.studies.methods.working import Method, n

TARGET_MARGIN = 1.1
PV_EFFICIENCY = 0.17325  # the paper's, from sunlight to the bus
DESIGN_WIND_M_S = 8.0


def pv_kw(area_m2: float, irradiance_w_m2: float = 1000.0) -> float:
    return PV_EFFICIENCY * irradiance_w_m2 * area_m2 / 1000


def broken_rules(target_kw: float, pv: float, wind: float, current: float) -> list[str]:
    """Of the ratings in kW. A plant with no PV is not held to the rule for it."""
    rules = (
        (0 < pv < target_kw, f"PV of {n(pv)} kW is below P*, {n(target_kw)} kW."),
        (wind > target_kw / 2, f"Wind of {n(wind)} kW is above P*/2, {n(target_kw / 2)} kW."),
        (current > target_kw / 3, f"Hydrokinetic of {n(current)} kW is above P*/3, {n(target_kw / 3)} kW."),
    )
    return [words for broken, words in rules if broken]


def methods(year: Year, available: Available) -> Iterator[Method]:
    site = year.site
    ratings_kw = (
        sum(spec.peak_kw for spec in site.all_of(PvSpec).values()),
        sum(spec.rated_kw for spec in site.all_of(WindSpec).values()),
        sum(spec.rated_kw for spec in site.all_of(HydrokineticSpec).values()),
    )
    if not any(ratings_kw):
        return
    method = Method("Target power, areas and oversizing")
    mean_kw = float(demand_kw(year).mean())
    target_kw = method.step(
        "Target P*, from the mean demand", f"{TARGET_MARGIN} × {n(mean_kw)}", TARGET_MARGIN * mean_kw, "kW"
    )
    kinds = zip(ratings_kw, ("PV", "wind", "hydrokinetic"), strict=True)
    listed = " + ".join(f"{n(rating)} {kind}" for rating, kind in kinds if rating)
    installed_kw = method.step("Renewable ratings", listed, sum(ratings_kw), "kW")
    if target_kw:
        _areas(method, site, target_kw)
        method.step("Oversizing ratio", f"{n(installed_kw)} / {n(target_kw)}", installed_kw / target_kw)
        given_kw = float(available.total.mean())
        method.step(
            "Their mean output over the mean demand", f"{n(given_kw)} / {n(mean_kw)}", given_kw / mean_kw
        )
        if given_kw < mean_kw:
            method.notes.append(
                "These sources cannot meet the year's demand: water or fuel must give the rest."
            )
        method.notes.extend(broken_rules(target_kw, *ratings_kw))
        method.notes.append(
            "The rules (PV at least P*, wind at most P*/2, hydrokinetic at most P*/3) were made for one farm "
            "led by PV. They compare ratings, not energy, so a sound plant may break them."
        )
    else:
        method.notes.append("With no demand there is no target to compare the sources with.")
    capital = plant_costs(site, {}, 0.0)["capital"]
    method.step(
        "Cost indicator: all capital per renewable watt",
        f"{n(capital)} / {n(1000 * installed_kw)}",
        capital / (1000 * installed_kw),
        f"{site.costs.currency}/W",
    )
    yield method


def _areas(method: Method, site: Site, target_kw: float) -> None:
    if site.all_of(PvSpec):
        working = f"{n(1000 * target_kw)} / ({PV_EFFICIENCY} × 1,000)"
        method.step("Least PV area, for P* at 1,000 W/m²", working, target_kw / pv_kw(1), "m²")
    flows = [
        ("wind", 2, DESIGN_WIND_M_S, spec.density_kg_m3(site.location.altitude_m), spec.efficiency)
        for spec in site.all_of(WindSpec).values()
    ] + [
        ("hydrokinetic", 3, spec.current_m_s, WATER_KG_M3, spec.efficiency)
        for spec in site.all_of(HydrokineticSpec).values()
    ]
    for kind, part, speed_m_s, density, efficiency in dict.fromkeys(flows):
        if kw_per_m2 := rotor_power_kw(speed_m_s, 1, efficiency, density):
            method.step(
                f"Greatest {kind} rotor area, for P*/{part} at {n(speed_m_s)} m/s",
                f"{n(1000 * target_kw / part)} / (½ × {n(density)} × {n(speed_m_s)}³ × {n(efficiency)})",
                target_kw / part / kw_per_m2,
                "m²",
            )
        if efficiency > BETZ_LIMIT:
            method.notes.append(
                f"A {kind} efficiency of {n(efficiency)} is above the Betz limit, {BETZ_LIMIT:.3f}: "
                "an open rotor needs more area than this."
            )
