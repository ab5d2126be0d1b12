"""Where the energy comes from and goes: by month, through a week, and by the hour of the day."""

from collections.abc import Callable, Mapping

import numpy as np

from hil.studies.inputs.clock import HOURS
from hil.studies.inputs.numbers import Floats
from hil.studies.report.markup import Html, join, note, section, table, tag
from hil.studies.report.plot import Paint, Plot
from hil.studies.report.series import MONTH_H, MONTHS, WEEK_H, Series
from hil.studies.report.words import number, percent

UNSERVED = Paint("Not served", "#c4301c", "cross")
ABOVE = {
    "used_kw": Paint("Renewables used", "#f0b429"),
    "turbine_kw": Paint("Hydro turbine", "#0072b2", "level", "#8cc4e6"),
    "discharge_kw": Paint("From battery", "#009e73", "rising"),
    "genset_kw": Paint("Generator", "#5b6470"),
    "unserved_kw": UNSERVED,
    "spare_kw": Paint("Renewables not used", "#fdf1cf", "dots", "#b9860b"),
}
BELOW = {
    "pump_kw": Paint("To pump", "#a8d5f0", "upright", "#0072b2"),
    "charge_kw": Paint("To battery", "#a6e0cd", "falling", "#007a59"),
    "other_kw": Paint("To deferrable and dump loads", "#e6c3d8", "dashes", "#8d3f6c"),
}
PAINTS = ABOVE | BELOW
SURPLUS_RGB, DEFICIT_RGB = "86,170,225", "240,140,60"


def _stacked(
    unit: str,
    flows: Mapping[str, Floats],
    draw: Callable[[Plot, Paint, list[float], list[float]], None],
    also: tuple[float, ...] = (),
) -> Plot:
    plot = Plot(unit, [*_extent(flows), *also])
    for side, sign in ((ABOVE, 1), (BELOW, -1)):
        reached = np.zeros_like(flows["demand_kw"])
        for key, paint in side.items():
            if flows[key].any():
                base, reached = reached, reached + sign * flows[key]
                draw(plot, paint, base.tolist(), reached.tolist())
    plot.line("Demand", flows["demand_kw"].tolist())
    return plot


def _extent(flows: Mapping[str, Floats]) -> tuple[float, float]:
    above, below = (float(np.sum([flows[key] for key in side], axis=0).max()) for side in (ABOVE, BELOW))
    return -below, max(above, float(flows["demand_kw"].max()))


def monthly(series: Series) -> Html:
    kwh = {key: series.monthly_kwh(key) for key in ("demand_kw", *PAINTS)}
    names = [MONTHS[month] for month in series.months]
    plot = _stacked("kWh", kwh, Plot.bars)
    plot.label_bars(names)
    if series.hours < MONTH_H[series.months].sum():
        names[-1] += " (part)"
    shown = {"demand_kw": "Demand"} | {key: paint.name for key, paint in PAINTS.items() if kwh[key].any()}
    decimals = 0 if max(values.max() for values in kwh.values()) >= 100 else 2
    rows = [[name, *(number(kwh[key][at], decimals) for key in shown)] for at, name in enumerate(names)]
    rows.append(["Total", *(number(kwh[key].sum(), decimals) for key in shown)])
    available, spare = series["renewable_available_kw"].sum(), series["spare_kw"].sum()
    lead = f"Over the run, renewable sources offered {number(available)} kWh"
    lead += f" against a demand of {number(series['demand_kw'].sum())} kWh."
    if spare:
        lead += f" Of that offer, {percent(spare / available)} was neither used nor stored."
    title = "Energy in each month" + (" of the mean year" if series.hours > HOURS else "")
    return section(
        "months",
        "Energy by month",
        lead,
        plot.figure(title, f"Stacked bars of each month's energy. {lead} The table below has the figures."),
        note(
            "Supply is above the axis; what goes into storage is below it. Stored energy shows twice, "
            "going in and coming out. Renewables are wind, sun and river current; hydro is counted apart."
        ),
        table(f"{title}, kWh", ["Month", *shown.values()], rows, total=True),
    )


def weeks(series: Series) -> Html:
    if series.hours <= WEEK_H:
        lead = "The run is too short to have a typical week and a worst one, so all of it is shown."
        return section("weeks", "Hour by hour", lead, _spans(series, {"The whole run": 0}))
    typical, worst = series.weeks()
    lead = (
        "The typical week is the one nearest to the median in demand, renewable energy, generator use and "
        "shortfall. The worst leaves the most demand unserved or, where none is, leans most on the generator "
        "and then on storage. Both are drawn to one scale."
    )
    charts = _spans(series, {"A typical week": typical, "The worst week": worst})
    return section("weeks", "A typical week and the worst", lead, charts)


def _spans(series: Series, starts: Mapping[str, int]) -> Html:
    hours = min(WEEK_H, series.hours)
    spans = {
        name: {key: series[key][start : start + hours] for key in ("demand_kw", *PAINTS)}
        for name, start in starts.items()
    }
    scale = tuple(end for flows in spans.values() for end in _extent(flows))
    parts = []
    for name, flows in spans.items():
        plot = _stacked("kW", flows, Plot.band, scale)
        plot.label_x(series.marks(starts[name], hours))
        kwh = {key: number(values.sum()) for key, values in flows.items()}
        says = f"Demand {kwh['demand_kw']} kWh; not served {kwh['unserved_kw']} kWh"
        says += f"; generator {kwh['genset_kw']} kWh." if series["genset_kw"].any() else "."
        title = f"{name}, from {series.date(starts[name])}"
        figure = plot.figure(title, f"{title}: hourly power by source, against demand. {says}")
        parts.append(tag("div", figure, note(says), class_="together"))
    return join(parts)


def balance_map(series: Series) -> Html:
    """A table, so that every cell has its signed figure as well as its colour."""
    rows = [
        [series.balance_kw(month, hour) for month in series.months] for hour in range(min(24, series.hours))
    ]
    known = [value for row in rows for value in row if value is not None]
    largest = max(map(abs, known)) or 1.0
    unit, per_kw = ("MW", 1e-3) if largest >= 1000 else ("W", 1e3) if largest < 0.5 else ("kW", 1.0)

    def cell(kw: float | None) -> Html:
        if kw is None:
            return tag("td")
        figure = number(kw * per_kw, 0 if largest * per_kw >= 10 else 1)
        shade = f"background:rgba({SURPLUS_RGB if kw > 0 else DEFICIT_RGB},{(abs(kw) / largest) ** 0.7:.2f})"
        return tag("td", f"+{figure}" if kw > 0 and figure.strip("0.") else figure, style=shade)

    head = tag(
        "tr", *(tag("th", name, scope="col") for name in ("Hour", *(MONTHS[m] for m in series.months)))
    )
    body = [tag("tr", tag("th", f"{hour:02}", scope="row"), *map(cell, row)) for hour, row in enumerate(rows)]
    caption = tag(
        "caption", f"Mean renewable power less demand, {unit}, by the hour's start in standard time"
    )
    short = sum(value < 0 for value in known)
    return section(
        "balance",
        "When there is power to spare",
        "A plus (blue) is power to spare for storage. A minus (orange) must come from storage, hydro or a "
        f"generator, or go unserved: that is so in {short} of the {len(known)} cells. Means hide calm and "
        "cloudy days.",
        tag("table", caption, tag("thead", head), tag("tbody", *body), class_="map"),
    )
