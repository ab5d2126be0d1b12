"""The plant's costs and CO2, beside those of diesel alone."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hil.studies.report.markup import Html, note, section, table
from hil.studies.report.plot import Paint, Plot
from hil.studies.report.words import count, money, number, percent

PARTS = {
    "capital": Paint("Capital", "#0072b2"),
    "upkeep": Paint("Upkeep", "#a8d5f0", "upright", "#0072b2"),
    "replacement": Paint("Replacement", "#009e73", "rising"),
    "fuel": Paint("Fuel", "#5b6470", "dots"),
    "salvage": Paint("Salvage", "#e6c3d8", "dashes", "#8d3f6c"),
}


def comparison(costs: Mapping[str, Any]) -> str:
    """By the kWh, because a plant that serves less would look cheap by its total."""
    plant, diesel = costs["plant"], costs["diesel_alone"]
    own, other = plant["cost_per_kwh"], diesel["cost_per_kwh"]
    if own is None:
        return "The plant serves nothing, so it has no cost per kWh."
    said = f"Each kWh served costs {money(own, costs['currency'], price_decimals(own))}"
    if not other:
        return f"{said}."
    change = round(100 * (own / other - 1))
    how = f"{abs(change):,}\u00a0% {'more' if change > 0 else 'less'} than" if change else "about the same as"
    said += f", {how} with diesel alone ({money(other, costs['currency'], price_decimals(other))})."
    if plant["served_kwh_a_year"] < 0.95 * diesel["served_kwh_a_year"]:
        said += " Diesel alone would serve more energy, so the two are not like for like."
    return said


def price_decimals(price: float) -> int:
    return 3 if price < 1 else 2 if price < 100 else 0


def costs_section(costs: Mapping[str, Any]) -> Html:
    currency, both = costs["currency"], (costs["plant"], costs["diesel_alone"])
    names = ["This plant", "Diesel alone"]

    def row(label: str, key: str, price: bool = False) -> list[str]:
        values = (each[key] for each in both)
        return [
            label,
            *("none" if v is None else number(v, price_decimals(v) if price else 0) for v in values),
        ]

    rows = [row(f"{paint.name}, {currency}", key) for key, paint in PARTS.items()]
    rows += [
        row(f"Net present cost, {currency}", "net_present_cost"),
        row(f"Cost per kWh served, {currency}", "cost_per_kwh", price=True),
        row(f"Capital per watt of generation, {currency}", "cost_per_w", price=True),
        row("Energy served, kWh a year", "served_kwh_a_year"),
        row("Fuel, litres a year", "fuel_l_a_year"),
        row("CO₂, kg a year", "co2_kg_a_year"),
    ]
    plot = Plot(
        currency, [end for c in both for end in (c["salvage"], c["net_present_cost"] - c["salvage"])], 180
    )
    reached = np.zeros(2)
    for key, paint in PARTS.items():
        values = np.array([each[key] for each in both])
        if values.any():
            base = reached if values.min() >= 0 else np.zeros(2)
            plot.bars(paint, base.tolist(), (base + values).tolist())
            reached = reached + values
    totals = [
        f"{name}: {money(c['net_present_cost'], currency)}" for name, c in zip(names, both, strict=True)
    ]
    plot.label_bars(names)
    plant = costs["plant"]
    lines = [[line["asset"], *(number(line[key], 0) for key in (*PARTS, "total"))] for line in plant["lines"]]
    lines.append(["Total", *(number(plant[key], 0) for key in (*PARTS, "net_present_cost"))])
    headings = ["Item", *(paint.name for paint in PARTS.values()), "Total"]
    title = f"Cost over {count(costs['years'], 'year')}"
    return section(
        "costs",
        "Costs and CO₂",
        comparison(costs),
        plot.figure(title, f"Stacked bars of net present cost. {'; '.join(totals)}."),
        note(
            f"Later costs are discounted to today at {percent(costs['discount_rate'])} a year; the net "
            "present cost is their sum. Salvage, the life left in the equipment at the end, is a credit."
        ),
        table("Beside diesel alone", ["Figure", *names], rows),
        table(f"This plant, item by item, {currency}", headings, lines, total=True),
    )
