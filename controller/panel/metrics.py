"""The status for Prometheus. Names from the site file appear only as the values of labels."""

import math
import re

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from controller.panel.live import Reply
from controller.runtime.backend import SILENT_S

SEVERITIES = ("critical", "warning", "notice")
PLANT = {
    "demand_kw": "What the feeders draw",
    "renewable_available_kw": "What wind and sun could give",
    "stored_kwh": "Energy in store",
    "supply_left_h": "How long the store would meet the present demand",
}
LOOP_COUNTS = ("cycles", "overruns", "missed")


def is_alive(status: Reply) -> bool:
    return bool(status["ok"] and status["age_s"] <= SILENT_S)


def exposition(status: Reply) -> bytes:
    return generate_latest(Snapshot(status))


class Snapshot(Collector):
    def __init__(self, status: Reply) -> None:
        self._families: dict[str, GaugeMetricFamily | CounterMetricFamily] = {}
        self._add("up", "Whether the control loop is reporting", is_alive(status))
        if status["ok"]:
            self._add("status_age_s", "Since the loop last reported", status["age_s"])
            self._add_alarms(status["alarms"])
        if is_alive(status):  # old figures would be stored as new ones
            self._add_plant(status)
            self._add_health(status)

    def collect(self) -> list[Metric]:
        return list(self._families.values())

    def _add_alarms(self, alarms: list[Reply]) -> None:
        active = [alarm["severity"] for alarm in alarms if alarm["active"]]
        for severity in dict.fromkeys([*SEVERITIES, *active]):
            self._add("alarms_active", "Active alarms", active.count(severity), severity=severity)
        unseen = sum(not alarm["acknowledged"] for alarm in alarms)
        self._add("alarms_unacknowledged", "Listed alarms that nobody has acknowledged", unseen)

    def _add_plant(self, status: Reply) -> None:
        self._add("info", "The site and its situation", 1, site=status["site"], situation=status["situation"])
        for key, meaning in PLANT.items():
            self._add(key, meaning, status.get(key))
        for name, asset in status["assets"].items():
            self._add("asset_state", "Its state", 1, asset=name, type=asset["type"], state=asset["state"])
            for key, value in asset.items():
                self._add(f"asset_{key}", f"An asset's {key}", value, asset=name, type=asset["type"])
        for name, signal in status["signals"].items():
            good = signal["quality"] == "good"
            self._add("signal_good", "Whether a reading can be trusted", good, signal=name)
            self._add("signal", "A good reading", signal["value"] if good else None, signal=name)

    def _add_health(self, status: Reply) -> None:
        for name, device in status["devices"].items():
            self._add("device_answering", "Whether a device answers", device["answering"], device=name)
            for key in ("exchanges", "errors"):
                self._add(f"device_{key}_total", f"A device's {key}", device[key], device=name)
        for key, value in status["loop"].items():
            self._add(f"loop_{key}{'_total' * (key in LOOP_COUNTS)}", f"The loop's {key}", value)

    def _add(self, name: str, meaning: str, value: object, /, **labels: str) -> None:
        """A value that is missing is left out, never given as 0."""
        if isinstance(value, int | float) and math.isfinite(value) and re.fullmatch("[a-z0-9_]+", name):
            if name not in self._families:
                family = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
                self._families[name] = family(f"forebay_{name}", meaning, labels=list(labels))
            self._families[name].add_metric(list(labels.values()), float(value))
