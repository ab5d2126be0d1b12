"""The controller's status, drawn for a terminal."""

from collections.abc import Iterable, Mapping
from typing import Any

from rich.console import Group, RenderableType
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

BAR_WIDTH = 10
GAUGES = ("soc", "fill", "valve_pu")
TROUBLE = ("failed", "faulted", "locked-out", "shed", "dark", "storm")


def draw_status(title: str, status: Mapping[str, Any], news: Iterable[str] = ()) -> RenderableType:
    table = Table(box=None, pad_edge=False, expand=True)
    table.add_column("Asset", no_wrap=True)
    table.add_column("State", no_wrap=True, min_width=10)
    table.add_column("kW", justify="right", no_wrap=True, min_width=6)
    table.add_column("", no_wrap=True)
    table.add_column("Why", ratio=1, no_wrap=True, style="dim")
    for name, asset in status["assets"].items():
        state = Text(asset["state"], style="bold red" if asset["state"] in TROUBLE else "")
        table.add_row(Text(name), state, _power(asset), _gauge(asset), Text(asset["reason"]))
    balance = f"Demand {status['demand_kw']:.1f} kW, wind and sun {status['renewable_available_kw']:.1f} kW"
    lines = [Text(line, no_wrap=True, overflow="ellipsis") for line in news]
    body = Group(Text(status["reason"], style="bold"), balance, "", table, *([""] if lines else []), *lines)
    return Panel(body, title=Text(title), title_align="left")


def _power(asset: Mapping[str, Any]) -> str:
    if "power_kw" not in asset:
        return ""
    return "?" if asset["power_kw"] is None else f"{round(asset['power_kw'], 1) + 0.0:.1f}"


def _gauge(asset: Mapping[str, Any]) -> str:
    for key in GAUGES:
        if key in asset:
            if asset[key] is None:
                return "?"
            filled = max(0, min(BAR_WIDTH, round(asset[key] * BAR_WIDTH)))
            return f"{'█' * filled}{'░' * (BAR_WIDTH - filled)} {asset[key]:4.0%}"
    return ""
