"""The top of the page: whether the plant does its job, and how far to trust the answer."""

from collections.abc import Iterator, Mapping
from typing import Any

from controller.site.costs import Costs, Price
from controller.site.schema import Site
from hil.studies.costs.prices import price_of, with_own_prices
from hil.studies.inputs.clock import HOURS
from hil.studies.report.markup import Html, bullets, tag
from hil.studies.report.money import comparison
from hil.studies.report.series import Series
from hil.studies.report.words import count, duration, exact, money, number, served
from hil.studies.result import served_share

ENOUGH = 0.99  # the share to serve, where the run has no target of its own
SIGNS = {"good": "✓", "fair": "!", "bad": "✕"}


def verdict(site: Site, series: Series, result: Mapping[str, Any]) -> Html:
    share = served_share(result) if result["demand_kwh"] else None
    tone, headline = _headline(result, share)
    if tone == "good" and result.get("deferred_short_kwh"):
        tone, headline = "fair", f"{headline} Deferrable loads go short."
    if series.hours < HOURS:
        headline += (
            f" Only {duration(series.hours)} of the year {'was' if series.hours == 1 else 'were'} run."
        )
        tone = "fair" if tone == "good" else tone
    found = series.outages()
    figures = {} if share is None else {"of demand served": served(share)}
    figures[f"outage{'s' * (len(found) != 1)} in {duration(series.hours)}"] = number(len(found))
    if costs := result.get("costs"):
        figures["to build"] = money(costs["plant"]["capital"], costs["currency"])
        life = f"net present cost, {count(costs['years'], 'year')}"
        figures[life] = money(costs["plant"]["net_present_cost"], costs["currency"])
    return tag(
        "section",
        tag("h2", tag("span", SIGNS[tone], aria_hidden="true"), tag("b", headline), class_=tone),
        tag("dl", *(tag("div", tag("dt", name), tag("dd", value)) for name, value in figures.items())),
        tag("p", " ".join(_findings(series, result))),
        tag("p", _worth(costs)) if costs else "",
        tag("h3", "How far to trust this"),
        bullets(_cautions(site, series, result)),
        id="verdict",
    )


def _headline(result: Mapping[str, Any], share: float | None) -> tuple[str, str]:
    sizing = result.get("sizing")
    serves = "has no demand to serve" if share is None else f"serves {served(share)} of the demand"
    target = f"its target of {exact(100 * sizing['target'])}\u00a0%" if sizing else ""
    faults = [f"had {count(result['blackouts'], 'blackout')}"] if result["blackouts"] else []
    faults += [f"broke {count(len(result['violations']), 'safety limit')}"] if result["violations"] else []
    if faults:
        missed = f" It misses {target}." if sizing and not sizing["met"] else ""
        return "bad", f"The plant fails: it {' and '.join(faults)}. It {serves}.{missed}"
    if share is None:
        return "fair", "There is no demand, so this run does not show what the plant can serve."
    if sizing:
        tone, verb = ("good", "meets") if sizing["met"] else ("bad", "misses")
        return tone, f"The plant {verb} {target}: it {serves}."
    if share < ENOUGH:
        return "bad", f"The plant falls short: it serves only {served(share)} of the demand."
    return ("good", "The plant serves all of the demand.") if share == 1 else ("fair", f"The plant {serves}.")


def _findings(series: Series, result: Mapping[str, Any]) -> Iterator[str]:
    if found := series.outages():
        longest_h = max(outage.hours for outage in found)
        yield (
            f"Some demand went unserved in {count(sum(outage.hours for outage in found), 'hour')}; "
            f"the longest outage lasted {count(longest_h, 'hour')}."
        )
    if result["critical_unserved_kwh"]:
        yield f"Critical demand went short by {number(result['critical_unserved_kwh'])} kWh."
    if result.get("deferred_short_kwh"):
        yield f"Deferrable loads went short by {number(result['deferred_short_kwh'])} kWh."
    if result["fuel_l"]:
        fuel = count(result["fuel_l"], "litre")
        yield f"Generators ran for {count(result['genset_hours'], 'hour')} on {fuel} of fuel."


def _worth(costs: Mapping[str, Any]) -> str:
    own, other = (number(costs[key]["co2_kg_a_year"] / 1000) for key in ("plant", "diesel_alone"))
    return f"{comparison(costs)} The plant emits {own} tonnes of CO₂ a year, and diesel alone {other} tonnes."


def _cautions(site: Site, series: Series, result: Mapping[str, Any]) -> Iterator[str]:
    yield "Every figure is simulated: the controller ran against a model, and no real plant was measured."
    if result["weather"].startswith("synthetic year"):
        yield "The weather is synthetic: made up from a few averages, not recorded at the site."
    else:
        yield f"The weather is one year: {result['weather']}. Other years and other places will differ."
    if result["load"].startswith("synthetic demand"):
        yield "The demand is synthetic: made up from a mean and a daily shape, not metered."
    if series.hours < HOURS:
        yield "Yearly figures are scaled up from part of a year, and the stores' first filling is free."
    if series.hours > HOURS:
        yield "The same year of weather and demand repeats, so the run holds no unusually bad year."
    if "costs" in result:
        yield from _price_cautions(site)


def _price_cautions(site: Site) -> Iterator[str]:
    quoted = [
        with_own_prices(site, Price(), spec.type, name).capital is not None
        for name, spec in site.assets.items()
        if price_of(site, name).capital
    ]
    costs = site.costs
    if not all(quoted):
        dollars = "" if costs.currency == "$" else f" They are US dollars, not converted to {costs.currency}."
        yield f"{'Some' if any(quoted) else 'All'} equipment prices are defaults, not quotations.{dollars}"
    if costs.fuel_per_l == Costs().fuel_per_l:
        yield f"Fuel is at the default price of {money(costs.fuel_per_l, costs.currency, 2)} a litre."
    if not costs.other_capital:
        yield "Power lines, buildings and transport are not in the costs."
