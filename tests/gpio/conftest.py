import pytest
from gpiozero.pins import mock

from drivers.clock import SimulatedClock
from drivers.gpio.settings import PROFILES


@pytest.fixture
def on_pin():
    return lambda profile, pin=17, **keys: PROFILES[profile](profile=profile, link="pins", pin=pin, **keys)


@pytest.fixture
def read():
    def fetch(device):
        (exchange,) = device.reads(["on", "hz", "duty_pu"])
        (value,) = exchange.fetch().values()
        return value

    return fetch


@pytest.fixture
def clock():
    return SimulatedClock(100.0)


@pytest.fixture
def mock_pins(monkeypatch, clock):
    """gpiozero's own mock, on simulated time."""
    monkeypatch.setattr(mock, "monotonic", clock.now)
    return mock.MockFactory(pin_class=mock.MockPWMPin)
