"""A site as plain data, for recordings and other processes: all that the core needs, and no addresses."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from controller.site.loading import load_site_text
from controller.site.schema import PlannerSettings, Site
from controller.site.wire import Wire

INTERFACES = ("panel", "scada")


def interfaces_of(site: Site) -> dict[str, Any]:
    """What `portable` leaves out, for the process that serves them."""
    return {section: asdict(getattr(site, section)) for section in INTERFACES}


def portable(site: Site) -> dict[str, Any]:
    """Every default is spelled out, so a later version's defaults cannot change a replay."""
    keys = asdict(replace(site, links={}, devices={}, wiring={}, planner=PlannerSettings()))
    for section in (*INTERFACES, "costs"):
        del keys[section]
    return {"keys": keys, "wiring": {signal: wire.point for signal, wire in site.wiring.items()}}


def from_portable(
    data: dict[str, Any], overrides: Sequence[str] = (), interfaces: dict[str, Any] | None = None
) -> Site:
    text = json.dumps(data["keys"] | (interfaces or {}), indent=1, ensure_ascii=False)
    site = load_site_text(text, Path("the recorded site"), overrides).site
    return replace(site, wiring={signal: Wire(point=point) for signal, point in data["wiring"].items()})
