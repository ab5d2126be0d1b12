"""How secure the supply is: what is in store, and when it ran short."""

from collections.abc import Mapping
from statistics import median
from typing import Any

import numpy as np

from controller.site.assets.penstock import PenstockSpec
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.schema import Site
from hil.studies.inputs.numbers import Floats
from hil.studies.report.energy import UNSERVED
from hil.studies.report.markup import Html, bullets, note, section, table, tag
from hil.studies.report.plot import Paint, Plot
from hil.studies.report.series import WEEK_H, Series
from hil.studies.report.words import count, duration, number, percent

RANGE = Paint("Lowest to highest", "#a8d5f0")
MOST_STEPS = 53  # of a storage chart; more would run together on paper
LENGTHS_H = {"1": 1, "2–3": 3, "4–6": 6, "7–12": 12, "13–24": 24, "over 24": np.inf}
LONGEST_LISTED = 5


def storage(site: Site, series: Series) -> Html:
    floor = ("Lowest allowed", 100 * site.battery.min_soc)
    charts = [_level(series, "Battery charge", "%", 100 * series["battery_soc"], 100, floor)]
    uppers = {penstock.upper for penstock in site.all_of(PenstockSpec).values()}
    volume_m3 = sum(each.volume_m3 for name, each in site.all_of(ReservoirSpec).items() if name in uppers)
    if volume_m3:
        water = series["reservoir_m3"]
        charts.append(_level(series, "Water in store", "m³", water, volume_m3, ("Capacity", volume_m3)))
    lead = "A store that is often at its lowest has nothing in hand; one that stays full may be too large."
    return section("storage", "Storage levels", lead, *charts)


def _level(
    series: Series, title: str, unit: str, levels: Floats, full: float, limit: tuple[str, float]
) -> Html:
    step_h = 1 if series.hours <= 2 * WEEK_H else 24 * -(-series.hours // (24 * MOST_STEPS))
    steps = np.array_split(levels, -(-series.hours // step_h))  # equal, as they are drawn
    plot = Plot(unit, [full], height=130)
    if step_h > 1:
        plot.band(RANGE, [step.min() for step in steps], [step.max() for step in steps])
    name = f"Mean over about {duration(step_h)}" if step_h > 1 else "At each hour's end"
    plot.line(name, [step.mean() for step in steps])
    plot.line(limit[0], [limit[1]], dashed=True)
    plot.label_x(series.marks(0, series.hours))
    says = f"Lowest {number(levels.min())} {unit}, mean {number(levels.mean())} {unit}, "
    says += f"highest {number(levels.max())} {unit}; {number(levels[-1])} {unit} at the end."
    return tag("div", plot.figure(title, f"{title} through the run. {says}"), note(says), class_="together")


def outages(series: Series, result: Mapping[str, Any]) -> Html:
    found = series.outages()
    method = note(
        "Outages are counted from hourly unserved power: one is an unbroken run of hours in each of which "
        "some demand went unserved. A cut of a minute, or of one feeder, counts as the whole hour, and "
        "several cuts in one hour count once. Breakdowns and maintenance are not simulated."
    )
    if not found:
        return section("outages", "Outages", "No hour had unserved demand.", method, _faults(series, result))
    lengths = [outage.hours for outage in found]
    deep_h = int((series["unserved_kw"] > series["demand_kw"] / 2).sum())
    lead = (
        f"There {'was' if len(found) == 1 else 'were'} {count(len(found), 'outage')} "
        f"in {duration(series.hours)}, touching {count(sum(lengths), 'hour')} "
        f"({percent(sum(lengths) / series.hours)} of the time). "
        f"The median lasted {count(median(lengths), 'hour')} and the longest {count(max(lengths), 'hour')}. "
        f"More than half of the demand was cut in {count(deep_h, 'hour')}. "
        f"Of the {number(series['unserved_kw'].sum())} kWh not served, "
        f"{number(result['critical_unserved_kwh'])} kWh was critical demand."
    )
    counts = np.bincount(
        np.searchsorted(list(LENGTHS_H.values()), lengths), minlength=len(LENGTHS_H)
    ).tolist()
    plot = Plot("Outages", [max(3, *counts)], height=130)
    plot.bars(UNSERVED._replace(name="Number of outages"), [0] * len(counts), counts)
    plot.label_bars(list(LENGTHS_H), "Length, hours")
    says = "; ".join(f"{name} h: {many}" for name, many in zip(LENGTHS_H, counts, strict=True))
    longest = sorted(found, key=lambda outage: (-outage.hours, -outage.unserved_kwh))[:LONGEST_LISTED]
    rows = [[series.time(each.start_h), number(each.hours), number(each.unserved_kwh)] for each in longest]
    return section(
        "outages",
        "Outages",
        lead,
        method,
        plot.figure("How long they lasted", f"Outages by length. {says}."),
        table("The longest", ["Began", "Hours", "Not served, kWh"], rows),
        _faults(series, result),
    )


def _faults(series: Series, result: Mapping[str, Any]) -> Html:
    lines = [f"Blackout of the whole plant: {cause}." for cause in result["blackout_causes"]]
    for label, key in (("Limit broken", "violations"), ("Warning", "warnings")):
        for each in result[key]:
            when = f"{count(each['count'], 'time')}, first on {series.date(int(each['first_s'] // 3600))}"
            lines.append(f"{label}, {each['asset']}: {each['what'].rstrip('.')} ({when}).")
    return tag("div", tag("h3", "Faults and warnings"), bullets(lines)) if lines else Html()
