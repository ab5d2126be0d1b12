"""A site as plain data, for recordings and other processes: all that the core needs, and no addresses."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from controller.site.loading import load_site_text
from controller.site.schema import PlannerSettings, Site
from controller.site.wire import Wire


def portable(site: Site) -> dict[str, Any]:
    """Every default is spelled out, so a later version's defaults cannot change a replay."""
    keys = asdict(replace(site, links={}, devices={}, wiring={}, planner=PlannerSettings()))
    return {"keys": keys, "wiring": {signal: wire.point for signal, wire in site.wiring.items()}}


def from_portable(data: dict[str, Any], overrides: Sequence[str] = ()) -> Site:
    text = json.dumps(data["keys"], indent=1, ensure_ascii=False)
    site = load_site_text(text, Path("the recorded site"), overrides).site
    return replace(site, wiring={signal: Wire(point=point) for signal, point in data["wiring"].items()})
