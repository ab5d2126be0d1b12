"""The plant's equipment, and how `forebay size` arrived at it."""

from collections.abc import Mapping, Sequence
from typing import Any

from controller.site.schema import Site
from hil.charts import ticks
from hil.studies.costs.prices import UNSIZED, kind_of
from hil.studies.report.markup import Html, bullets, join, section, table, tag
from hil.studies.report.money import price_decimals
from hil.studies.report.plot import Plot
from hil.studies.report.words import exact, number, served

# Where the site file's word for a type would puzzle a lay reader.
PLAIN_NAMES = {
    "pv": "Solar panels",
    "wind": "Wind turbine",
    "giromill": "Vertical-axis wind turbine",
    "hydrokinetic": "River-current turbine",
    "turbine": "Hydro turbine",
    "reversible": "Reversible pump-turbine",
    "penstock": "Penstock (water pipe)",
    "dump": "Dump load",
}


def equipment(site: Site) -> Html:
    rows = []
    for name, spec in site.assets.items():
        kind = kind_of(site, name)
        if kind is not UNSIZED:
            size = f"{exact(kind.size(spec))} {kind.unit}"
            size += f", {exact(site.battery.inverter_kw)} kW" if name == site.battery_name else ""
            rows.append([PLAIN_NAMES.get(spec.type, spec.type.replace("-", " ").capitalize()), name, size])
    return section("plant", "The plant", "", table("As simulated", ["Equipment", "Name", "Size"], rows))


def sizing_section(sizing: Mapping[str, Any], currency: str) -> Html:
    sizes = [
        [
            f"{size['what']}, {size['unit']}",
            *("none" if size[key] is None else exact(size[key]) for key in ("given", "proposed", "final")),
        ]
        for size in sizing["sizes"]
    ]
    lead = (
        f"The target is to serve {exact(100 * sizing['target'])}\u00a0% of the demand at the lowest cost. "
        "“Given” is the site file's size. “Proposed” comes from an optimiser that knows the weather in "
        "advance. “Final” is the size after trials with the real controller, which does not."
    )
    return section(
        "sizing",
        "How the sizes were chosen",
        lead,
        table("Sizes", ["What", "Given", "Proposed", "Final"], sizes) if sizes else "",
        _trials(sizing["trials"], sizing["target"], currency) if sizing["trials"] else "",
        bullets(sizing["notes"]),
    )


def _trials(trials: Sequence[Mapping[str, Any]], target: float, currency: str) -> Html:
    shares = [100 * share for share in (target, *(trial["reliability"] for trial in trials))]
    marks = ticks(min(99.9, *shares), 100, 4)

    def x(share: float) -> float:
        return 0.05 + 0.9 * (share - marks[0]) / (marks[-1] - marks[0])

    costs = [trial["net_present_cost"] for trial in trials]
    plot = Plot(f"Net present cost, {currency}", [0.98 * min(costs), 1.02 * max(costs)], zero=False)
    plot.upright("Target", x(100 * target))
    plot.label_x([(x(mark), exact(mark)) for mark in marks], "Demand served, %", centred=True)
    numbered = list(enumerate(trials, 1))
    for at, trial in sorted(numbered, key=lambda pair: pair[1]["chosen"]):  # the chosen one on top
        faulty = trial["blackouts"] or trial["violations"] or trial["check_errors"]
        look = (
            ("Chosen", "chosen")
            if trial["chosen"]
            else ("Had faults", "faulty")
            if faulty
            else ("Tried", "tried")
        )
        plot.point(*look, x(100 * trial["reliability"]), trial["net_present_cost"], str(at))
    rows = [
        [
            f"{at}. {trial['label']}{' (chosen)' if trial['chosen'] else ''}",
            served(trial["reliability"]),
            number(trial["net_present_cost"], 0),
            "none" if (price := trial["cost_per_kwh"]) is None else number(price, price_decimals(price)),
            number(trial["blackouts"]),
            number(trial["violations"]),
        ]
        for at, trial in numbered
    ]
    headings = ["Trial", "Served", f"Net present cost, {currency}", f"Per kWh, {currency}", "Blackouts"]
    says = (
        "Each trial's net present cost against the share of demand served. The table below has the figures."
    )
    figure = plot.figure("Cost against reliability", says)
    return join([figure, table("The trials", [*headings, "Limits broken"], rows)])


def methods_section(methods: Sequence[Mapping[str, Any]]) -> Html:
    parts = []
    for method in methods:
        rows = [
            [s["what"], s["working"], f"{exact(s['value'])} {s['unit']}".strip()] for s in method["steps"]
        ]
        working = table(method["title"], ["Step", "Working", "Result"], rows, kind="working")
        parts.append(tag("div", working, bullets(method["notes"]), class_="together"))
    lead = "Rules of thumb with their working, to check with a calculator. They do not use the simulated run."
    return section("methods", "Hand methods", lead, *parts)
