"""The size by which each type of asset is priced, and its price if the site file gives none."""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from controller.site.assets.battery import BatterySpec
from controller.site.assets.source import SourceSpec
from controller.site.costs import Price
from controller.site.schema import Site


class Kind(NamedTuple):
    unit: str
    size: Callable[[Any], float]
    price: Price
    generates: bool = False  # its size counts in the cost per watt


def _rated(capital: float, upkeep: float, years: float, generates: bool = False) -> Kind:
    price = Price(capital=capital, upkeep_a_year=upkeep, life_years=years)
    return Kind("kW", lambda spec: spec.rated_kw, price, generates)


# PV, wind, the lithium battery and the generator are priced as in Microgrids.py's Ouessant example.
# The rest is assumed.
KINDS = {
    "pv": _rated(1200, 20, 25, True)._replace(unit="kWp", size=lambda spec: spec.peak_kw),
    "wind": _rated(3500, 100, 25, True),
    "giromill": _rated(3500, 100, 25, True),
    "hydrokinetic": _rated(5000, 150, 20, True),
    "turbine": _rated(1500, 30, 25, True),
    "reversible": _rated(1800, 40, 25, True)._replace(size=lambda spec: spec.turbine.rated_kw),
    "pump": _rated(500, 15, 15),
    "lift-pump": _rated(500, 15, 15),
    "dump": _rated(50, 0, 25),
    "generator": Kind(
        "kW", lambda spec: spec.rated_kw, Price(capital=400, upkeep_an_hour=0.02, life_h=15_000), True
    ),
    "battery": Kind(
        "kWh",
        lambda spec: spec.capacity_kwh,
        Price(capital=350, upkeep_a_year=10, life_years=15, life_cycles=3000),
    ),
    "reservoir": Kind("m³", lambda spec: spec.volume_m3, Price(capital=30, upkeep_a_year=0.3, life_years=40)),
    "penstock": Kind("m", lambda spec: spec.length_m, Price(capital=60, upkeep_a_year=0.5, life_years=40)),
}
UNSIZED = Kind("each", lambda _: 1.0, Price())
UNPRICED_SOURCE = Kind("kW", lambda spec: spec.rated_kw, Price(), True)
LEAD_ACID = Price(capital=200, upkeep_a_year=10, life_years=8, life_cycles=1200)


def kind_of(site: Site, name: str) -> Kind:
    spec = site.assets[name]
    return KINDS.get(spec.type, UNPRICED_SOURCE if isinstance(spec, SourceSpec) else UNSIZED)


def price_of(site: Site, name: str) -> Price:
    spec = site.assets[name]
    lead_acid = isinstance(spec, BatterySpec) and spec.chemistry == "lead-acid"
    return with_own_prices(site, LEAD_ACID if lead_acid else kind_of(site, name).price, spec.type, name)


def with_own_prices(site: Site, price: Price, *keys: str) -> Price:
    """A later key wins."""
    for key in keys:
        own = asdict(site.costs.prices.get(key, Price()))
        price = replace(price, **{field: value for field, value in own.items() if value is not None})
    return price
