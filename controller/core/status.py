"""A picture of the controller for people, as plain data."""

from typing import Any

from controller.core.controller import Controller
from controller.core.decision import Decision
from controller.core.units.unit import Unit


def status(controller: Controller, decision: Decision) -> dict[str, Any]:
    balance = controller.balance
    return {
        "situation": decision.situation,
        "reason": str(decision.reason),
        "demand_kw": balance.demand_kw,
        "renewable_available_kw": balance.available_kw,
        "assets": {name: _asset(unit) for name, unit in controller.fleet.units.items()},
    }


def _asset(unit: Unit) -> dict[str, Any]:
    # Of a reversible machine's two sides, the one that changed last is the one to show.
    shown = max(unit.players(), key=lambda player: player.since_s)
    return {"state": shown.state, "reason": str(shown.reason)} | shown.figures()
