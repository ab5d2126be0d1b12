"""From factors to the `--set` overrides that make the site that size."""

import json
from collections.abc import Iterator
from dataclasses import fields

from controller.site.assets.dump import DumpSpec
from controller.site.assets.penstock import PenstockSpec
from controller.site.fields import Section
from controller.site.schema import Site
from hil.studies.sizing.groups import Factors, groups_of

# The keys that are in proportion to an asset's size.
PROPORTIONAL = {
    *("peak_kw", "rated_kw", "min_kw", "swept_area_m2", "magnetising_kvar", "ballast_kw", "tank_l"),
    *("start_cost_l", "capacity_kwh", "max_charge_kw", "max_discharge_kw", "volume_m3", "inverter_kw"),
}
OF_THE_INVERTER = ("inverter_kw", "reactive_limit_kvar")


def resized(site: Site, factors: Factors, inverter: float) -> list[str]:
    """A factor of 0 removes a group. `inverter` is for the grid-forming one, the dump loads and a bridge."""
    groups = groups_of(site)
    by_asset = {name: factors[group] for group in groups for name in groups[group].assets}
    former, dumps = site.battery_name, site.all_of(DumpSpec)
    by_asset = dict.fromkeys([former, *dumps], inverter) | by_asset
    changes: dict[str, object] = {}
    for name, factor in by_asset.items():
        changes |= _scaled(f"assets.{name}", site.assets[name], factor)
    for key in OF_THE_INVERTER:
        changes.pop(f"assets.{former}.{key}", None)
        if inverter != 1 and (value := getattr(site.battery, key)):
            changes[f"assets.{former}.{key}"] = _rounded(value * inverter)
    for name, pipe in site.all_of(PenstockSpec).items():
        users = [
            by_asset[user] for user, spec in site.assets.items() if getattr(spec, "penstock", "") == name
        ]
        if (flow := max(users, default=1.0)) not in (0, 1):
            # Neither the water's speed, which sets the surge, nor the share lost to friction may rise.
            changes[f"assets.{name}.diameter_m"] = _rounded(pipe.diameter_m * max(flow**0.5, flow**0.4))
    gone = _with_dependants(site, {name for name, factor in by_asset.items() if not factor})
    changes |= _without_references(site, gone)
    kept = [f"{key}={json.dumps(value)}" for key, value in changes.items() if key.split(".")[1] not in gone]
    return [*kept, *(f"assets.{name}=null" for name in site.assets if name in gone)]


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _scaled(path: str, section: Section, factor: float) -> dict[str, object]:
    changes: dict[str, object] = {}
    for field in fields(section) if factor != 1 else ():
        key, value = f"{path}.{field.name}", getattr(section, field.name)
        if isinstance(value, Section):
            changes |= _scaled(key, value, factor)
        elif value and field.name in PROPORTIONAL:
            changes[key] = _rounded(value * factor)
        elif value and field.name == "power_curve":
            changes[key] = [[speed, _rounded(power_kw * factor)] for speed, power_kw in value]
    return changes


def _references(site: Site) -> Iterator[tuple[str, str, str | tuple[str, ...]]]:
    for name, spec in site.assets.items():
        yield from ((name, key, getattr(spec, key)) for key in spec.REFERENCES if getattr(spec, key))


def _with_dependants(site: Site, gone: set[str]) -> set[str]:
    needing = {
        name
        for name, _, named in _references(site)
        if gone.issuperset([named] if isinstance(named, str) else named)
    }
    return gone if needing <= gone else _with_dependants(site, gone | needing)


def _without_references(site: Site, gone: set[str]) -> dict[str, object]:
    return {
        f"assets.{name}.{key}": [each for each in named if each not in gone]
        for name, key, named in _references(site)
        if isinstance(named, tuple) and gone.intersection(named)
    }
