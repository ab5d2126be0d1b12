import io
import os
import signal

import pytest

from controller.runtime.lock import hardware_lock

HOMES = ["--test-output", "homes.close", "--seconds", 0.4]


def test_a_switch_moves_shows_its_effect_and_goes_back(forebay, bench):
    served = bench(measured={"io": {"input_1": 1}}, watched=["io.relay_1"])
    module = served.twins["io"]
    served.react = lambda: module.set("input_1", 1 - (module.get("relay_1") or 0))
    outcome = forebay(*served.arguments, *HOMES, "--yes", "--json")
    assert "homes.close (1 closes the contactor) will be set to 0 for 0.4 s" in outcome.err
    assert (outcome.code, outcome.json["restored"]) == (0, 1)
    assert (outcome.json["before"]["homes.closed"], outcome.json["during"]["homes.closed"]) == (1, 0)
    assert served.settled()["io.relay_1"][-2:] == [1, 0]


def test_a_setpoint_takes_a_small_step_and_returns_to_where_it_was(forebay, bench):
    served = bench(
        "links.chips={type: i2c}",
        "devices.dac={profile: mcp4725, link: chips, power_on_pu: 0.5}",
        "wiring.heater.duty_pu={point: dac.level_pu, invert: true}",
        watched=["dac.level_pu"],
    )
    outcome = forebay(*served.arguments, "--test-output", "heater.duty_pu", "--seconds", 0.2, "--yes")
    start, moved, end = served.settled()["dac.level_pu"]
    assert (outcome.code, end) == (0, start)
    assert abs(moved - start) == pytest.approx(0.1, abs=0.001)


@pytest.mark.parametrize(
    ("wire", "safe_pu"), [("invert: false", 0), ("invert: true", 1), ("scale: 0.8, offset: 0.2", 0.2)]
)
def test_a_new_dac_ends_at_the_safe_value_and_not_at_half_scale(forebay, bench, wire, safe_pu):
    served = bench(
        "links.chips={type: i2c}",
        f"devices.dac={{profile: mcp4725, link: chips, power_on_pu: {safe_pu}}}",
        f"wiring.heater.duty_pu={{point: dac.level_pu, {wire}}}",
        watched=["dac.level_pu"],
    )
    outcome = forebay(
        *served.arguments, "--test-output", "heater.duty_pu", "--seconds", 0.2, "--yes", "--json"
    )
    start, *_, end = served.settled()["dac.level_pu"]
    assert (start, end) == pytest.approx((0.5, safe_pu), abs=0.001)
    assert (outcome.code, outcome.json["value"], outcome.json["restored"]) == (0, 0.1, 0)
    assert "then to 0: its safe value" in outcome.err


def test_a_pin_that_cannot_be_read_goes_to_its_safe_value(forebay, bench, pins_and_chips):
    served = bench(*pins_and_chips, "wiring.homes.close=relay.on", watched=["relay.on"])
    outcome = forebay(*served.arguments, *HOMES, "--yes")
    assert (outcome.code, "its safe value" in outcome.err) == (0, True)
    assert "cut-off relay" not in outcome.err  # a feeder may hold, so it is not behind it
    served.await_value("relay.on", 1)
    assert served.settled()["relay.on"][-2:] == [0, 1]


@pytest.mark.parametrize(("typed", "code"), [("yes\n", 0), ("no\n", 1), ("\n", 1), ("", 1)])
def test_it_moves_only_after_a_yes(forebay, bench, monkeypatch, typed, code):
    served = bench(watched=["io.relay_1"])
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    assert forebay(*served.arguments, *HOMES).code == code
    assert (1 in served.settled()["io.relay_1"]) == (code == 0)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_cuts_it_short_and_it_still_goes_back(forebay, bench, stop):
    served = bench(watched=["io.relay_1"])

    def interrupt_once():
        if served.history["io.relay_1"][-1] == 1:
            served.react = lambda: None
            os.kill(os.getpid(), stop)

    served.react = interrupt_once
    outcome = forebay(*served.arguments, *HOMES, "--seconds", 30, "--yes")
    assert (outcome.code, f"cut short by {stop.name}" in outcome.err) == (1, True)
    assert served.settled()["io.relay_1"][-2:] == [1, 0]


def test_a_device_that_is_lost_meanwhile_is_reported(forebay, bench):
    served = bench("links.lan.timeout_s=0.1")
    module = served.twins["io"]
    served.react = lambda: module.get("relay_1") and module.faults.add("silent")
    outcome = forebay(*served.arguments, *HOMES, "--yes", "--json")
    assert (outcome.code, outcome.json["restored"]) == (1, None)
    assert "homes.close WAS NOT PUT BACK" in outcome.err


def test_a_silent_device_is_not_written_to(forebay, bench):
    served = bench()
    served.twins["io"].faults.add("silent")
    outcome = forebay(*served.arguments, *HOMES, "--yes")
    assert (outcome.code, outcome.err.startswith("Nothing was moved: io does not answer")) == (1, True)


def test_it_refuses_beside_the_service(forebay, bench, data):
    served = bench(watched=["io.relay_1"])
    with hardware_lock(data):
        outcome = forebay(*served.arguments, *HOMES, "--yes")
    assert (outcome.code, f"process {os.getpid()} is using" in outcome.err) == (2, True)
    assert 1 not in served.settled()["io.relay_1"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("homes.closed", "did you mean 'homes.close'?"),
        ("battery.run", "has no wire"),
        ("homes.close --value 0.5", "give 0 or 1"),
        ("heater.duty_pu --value nan", "from 0 to 1"),
        ("homes.close --seconds 31", "up to 30"),
        ("homes.close --seconds nan", "up to 30"),
    ],
)
def test_a_bad_request_is_refused(forebay, bench, arguments, words):
    outcome = forebay(*bench().arguments, "--yes", "--test-output", *arguments.split())
    assert (outcome.code, words in outcome.err) == (2, True)
