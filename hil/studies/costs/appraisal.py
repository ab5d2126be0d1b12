"""The costs of a simulated plant, beside those of serving the same demand with a generator alone."""

from collections.abc import Mapping
from math import ceil
from statistics import fmean
from typing import Any

from controller.site.assets.generator import GeneratorSpec
from controller.site.assets.source import SourceSpec
from controller.site.costs import Price
from controller.site.schema import Site
from hil.plant.models.cells import Cells
from hil.plant.models.generator import Generator
from hil.studies.available import mean_deferred_kw
from hil.studies.costs.present import Parts, Use, annuity, present_cost
from hil.studies.costs.prices import KINDS, kind_of, price_of, with_own_prices
from hil.studies.inputs.clock import HOURS
from hil.studies.inputs.year import Year
from hil.studies.year_run import YearRun

DIESEL_MARGIN = 1.1  # over the peak demand


def appraise(run: YearRun) -> dict[str, Any]:
    site, plant, totals = run.year.site, run.loop.plant, run.loop.ledger.totals()
    per_year = HOURS / totals["hours"]
    uses = {
        cells.name: Use(cycles=per_year * cells.throughput_kwh / (2 * cells.spec.capacity_kwh))
        for cells in plant.playing(Cells)
    }
    for engine in plant.playing(Generator):
        wear_l = engine.starts * engine.spec.start_cost_l
        uses[engine.name] = Use(per_year * engine.run_h, 0.0, per_year * engine.fuel_l, per_year * wear_l)
    served_kwh = per_year * (totals["served_kwh"] + totals.get("deferred_kwh", 0.0))
    return {
        "currency": site.costs.currency,
        "years": site.costs.years,
        "discount_rate": site.costs.discount_rate,
        "plant": plant_costs(site, uses, served_kwh),
        "diesel_alone": diesel_alone(run.year, totals["hours"]),
        "assumptions": _assumptions(site, totals["hours"]),
    }


def plant_costs(site: Site, uses: Mapping[str, Use], served_kwh: float) -> dict[str, Any]:
    """`uses` and `served_kwh` are for a year."""
    lines, rated_kw = [], 0.0
    for name, spec in site.assets.items():
        kind = kind_of(site, name)
        rated_kw += kind.size(spec) * kind.generates
        lines.append(
            _line(site, name, kind.size(spec), kind.unit, price_of(site, name), uses.get(name, Use()))
        )
    engines = site.all_of(GeneratorSpec).items()
    burnt = [(uses.get(name, Use()).fuel_l, spec.co2_kg_per_l) for name, spec in engines]
    return _summed(site, lines, served_kwh, rated_kw, burnt)


def diesel_alone(year: Year, hours: float) -> dict[str, Any]:
    """One generator like the site's first, running all year, with no battery."""
    site, demands_kw = year.site, year.demand_kw[: ceil(hours * 3600 / year.step_s - 1e-6)]
    name, like = next(iter(site.all_of(GeneratorSpec).items()), ("generator", GeneratorSpec(rated_kw=1)))
    deferred_kw = mean_deferred_kw(site)
    rated_kw = DIESEL_MARGIN * (max(demands_kw) + deferred_kw)
    least_kw = rated_kw * like.min_kw / like.rated_kw
    made_kw = fmean(max(least_kw, demand_kw + deferred_kw) for demand_kw in demands_kw)
    fuel_l = HOURS * (like.idle_l_h_per_kw * rated_kw + like.fuel_l_per_kwh * made_kw)
    price = with_own_prices(site, KINDS["generator"].price, "generator", name)
    line = _line(site, "generator", rated_kw, "kW", price, Use(run_h=HOURS, fuel_l=fuel_l))
    served_kwh = HOURS * (fmean(demands_kw) + deferred_kw)
    return _summed(site, [line], served_kwh, rated_kw, [(fuel_l, like.co2_kg_per_l)])


def _line(site: Site, name: str, size: float, unit: str, price: Price, use: Use) -> dict[str, Any]:
    parts = present_cost(site.costs, price, size, use)
    money = {key: round(value, 2) + 0.0 for key, value in (parts._asdict() | {"total": sum(parts)}).items()}
    return {"asset": name, "size": round(size, 3), "unit": unit} | money


def _summed(
    site: Site,
    lines: list[dict[str, Any]],
    served_kwh: float,
    rated_kw: float,
    burnt: list[tuple[float, float]],  # litres, and the CO2 of each
) -> dict[str, Any]:
    other = Price(capital=site.costs.other_capital, life_years=site.costs.years)
    lines = [line for line in (*lines, _line(site, "other", 1, "each", other, Use())) if line["total"]]
    sums = {key: round(sum(line[key] for line in lines), 2) for key in (*Parts._fields, "total")}
    total = sums.pop("total")
    return sums | {
        "net_present_cost": total,
        "cost_per_kwh": round(total / annuity(site.costs) / served_kwh, 4) if served_kwh else None,
        "cost_per_w": round(sums["capital"] / rated_kw / 1000, 4) if rated_kw else None,
        "served_kwh_a_year": round(served_kwh, 1),
        "fuel_l_a_year": round(sum(litres for litres, _ in burnt), 1),
        "co2_kg_a_year": round(sum(litres * kg_per_l for litres, kg_per_l in burnt), 1),
        "lines": lines,
    }


def _assumptions(site: Site, hours: float) -> list[str]:
    costs = site.costs
    said = [
        f"Costs are present values over {costs.years} years at {costs.discount_rate:.1%}, with fuel at "
        f"{costs.fuel_per_l:,.2f} {costs.currency} a litre. Demand and prices stay as they are.",
        "Diesel alone is one generator, a tenth above the peak demand, that runs all year.",
        "CO2 is that of the fuel burnt, not of making the equipment.",
    ]
    by_default = [
        name
        for name, spec in site.assets.items()
        if spec.type in KINDS and with_own_prices(site, Price(), spec.type, name).capital is None
    ]
    if by_default:
        said.append(
            f"No quotation is behind the prices of {', '.join(by_default)}: give yours under costs.prices."
        )
        if costs.currency != "$":
            said.append(f"Those default prices are US dollars, and are not converted to {costs.currency}.")
    if unpriced := [name for name in site.all_of(SourceSpec) if price_of(site, name).capital is None]:
        said.append(f"Nothing is counted for buying {', '.join(unpriced)}: give a price under costs.prices.")
    if not costs.other_capital:
        said.append("Lines, buildings and transport are not counted: give them as costs.other_capital.")
    if hours < HOURS:
        said.append(f"Only {hours:,.0f} h were run, and the costs take the whole year to be like them.")
    return said
