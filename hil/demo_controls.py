"""The demo's sliders and fault buttons."""

from dataclasses import replace
from typing import Any

from controller.site.schema import Site
from hil.plant.conditions import Conditions, Surroundings
from hil.rig.rig import Rig
from hil.scenarios.stage import fault_places

PLACES = ("asset", "device", "link")
DEVICE_FAULTS = ("silent", "frozen")  # the telling ones; a scenario can have them all


class Steered:
    """The script's surroundings, but for what someone has set by hand."""

    def __init__(self, script: Surroundings) -> None:
        self.script = script
        self.start_local_s = script.start_local_s
        self.by_hand: dict[str, float] = {}
        self.latest = script.at(0.0)

    def at(self, time_s: float) -> Conditions:
        now, by_hand = self.script.at(time_s), self.by_hand
        self.latest = replace(
            now,
            wind_m_s=by_hand.get("wind_m_s", now.wind_m_s),
            irradiance_w_m2={
                name: by_hand.get("irradiance_w_m2", sun) for name, sun in now.irradiance_w_m2.items()
            },
            demand_kw=by_hand.get("demand_kw", now.demand_kw),
        )
        return self.latest


class Controls:
    def __init__(self, site: Site, rig: Rig, surroundings: Steered) -> None:
        self.surroundings = surroundings
        self.most = {"wind_m_s": 40.0, "irradiance_w_m2": 1400.0, "demand_kw": 1.5 * site.battery.inverter_kw}
        self.faults = {
            (kind, name, fault): place.active()
            for kind in PLACES
            for name, place in fault_places(rig)[kind].items()
            for fault in place.kinds
            if kind != "device" or fault in DEVICE_FAULTS
        }

    def handle(self, request: dict[str, Any]) -> dict[str, Any]:
        wanted = {key: request[key] for key in self.most if request.get(key) is not None}
        for key, value in wanted.items():
            if not isinstance(value, int | float) or not 0 <= value <= self.most[key]:
                return {"ok": False, "error": f"{key} must be from 0 to {self.most[key]:g}."}
        if fault := request.get("fault"):
            parts = fault if isinstance(fault, dict) else {}
            kind, name, what = (str(parts.get(part)) for part in ("kind", "name", "fault"))
            if (active := self.faults.get((kind, name, what))) is None:
                return {"ok": False, "error": "This plant has no such fault."}
            (active.add if fault.get("active") else active.discard)(what)
        if request.get("scripted"):
            self.surroundings.by_hand = {}
        elif wanted:  # the rest stays where it is, or the script would move it under the user's hand
            self.surroundings.by_hand = self._present() | wanted
        return {
            "ok": True,
            **self._present(),
            "scripted": not self.surroundings.by_hand,
            "max_demand_kw": self.most["demand_kw"],
            "faults": [
                {"kind": kind, "name": name, "fault": each, "active": each in active}
                for (kind, name, each), active in self.faults.items()
            ],
        }

    def _present(self) -> dict[str, float]:
        now = self.surroundings.latest
        sun_w_m2 = max(now.irradiance_w_m2.values(), default=0.0)
        scripted = {"wind_m_s": now.wind_m_s, "irradiance_w_m2": sun_w_m2, "demand_kw": now.demand_kw}
        return scripted | self.surroundings.by_hand
