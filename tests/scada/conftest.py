import copy
import socket
import time
from functools import cache

import pytest

from controller.runtime.backend import Backend
from controller.scada.gateway import Gateway
from controller.site.loading import load_site


@cache
def village(*overrides):
    return load_site("village", overrides)


class Service:
    """Stands in for the services process."""

    def __init__(self, folder):
        self.folder, self.gateways = folder, []
        self.changes, self.commands = [], []
        self.refusal = None
        self.status = {
            "ok": True,
            "age_s": 0.25,
            "situation": "deficit",
            "demand_kw": 12.5,
            "supply_left_h": None,
            "assets": {
                "pv": {"state": "running", "power_kw": None},
                "battery": {"state": "running", "power_kw": -3.25, "soc": 0.5},
                "pump": {"state": "stopped", "power_kw": 0.0, "mode": "auto"},
            },
            "signals": {
                "grid.voltage_v": {"value": 231.0, "age_s": 0.5, "quality": "good"},
                "grid.frequency_hz": {"value": 50.0, "age_s": 60.0, "quality": "good"},
                "battery.temperature_c": {"value": 0.0, "age_s": 0.0, "quality": "bad"},
            },
            "alarms": [
                {
                    "asset": "pump",
                    "severity": "warning",
                    "active": True,
                    "acknowledged": False,
                    "suppresses": [],
                }
            ],
        }

    def ask(self, request):
        if request["do"] == "status":
            return copy.deepcopy(self.status)
        if request["do"] == "alarm-changes":
            return {"ok": True, "changes": [c for c in self.changes if c["number"] > request["after"]]}
        self.commands.append(request)
        return {"ok": False, "error": self.refusal} if self.refusal else {"ok": True}

    def raise_alarm(self):
        number = len(self.changes) + 1
        self.changes.append({"number": number, "id": number, "kind": "raised", "text": "The pump tripped."})

    def backend(self, section, **keys):
        site = village(*(f"scada.{section}.{key}={value}" for key, value in keys.items()))
        return Backend(site, self.folder, self.ask)

    def start(self, section, **keys):
        self.gateways.append(Gateway(self.backend(section, **keys)))
        return self.gateways[-1]


@pytest.fixture
def service(tmp_path, monkeypatch):
    for pause in (
        "modbus_server.POLL_S",
        "webhook.POLL_S",
        "mqtt_sender.LOOP_S",
        "mqtt_sender.FIRST_RETRY_S",
    ):
        monkeypatch.setattr(f"controller.scada.{pause}", 0.02)
    service = Service(tmp_path)
    yield service
    for gateway in service.gateways:
        gateway.close()


@pytest.fixture
def port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture
def until():
    def wait(condition):
        deadline_s = time.monotonic() + 20
        while not (result := condition()):
            assert time.monotonic() < deadline_s, "it never happened"
            time.sleep(0.01)
        return result

    return wait


@pytest.fixture
def connect(port, until):
    """Connects to `port` once something listens there."""

    def attempt():
        try:
            return socket.create_connection(("127.0.0.1", port), timeout=10)
        except ConnectionRefusedError:
            return None

    return lambda: until(attempt)
