import json
import sys

import pytest

from controller.core.decision import Event, Reason
from controller.runtime.logs import configure_logs, log_events
from controller.runtime.loop import FixedLoop


def run_loop(work_s, oversleep_s=0.0, duration_s=0.2):
    """`work_s` gives the length of a cycle by its number; any other takes 1 ms."""
    now_ns, times_s = [5_000_000_000], []

    def pass_time(seconds):
        now_ns[0] += round(seconds * 1e9)

    def cycle(time_s):
        pass_time(work_s.get(len(times_s), 0.001))
        times_s.append(time_s)

    loop = FixedLoop(0.02, lambda: now_ns[0], lambda seconds: pass_time(seconds + oversleep_s))
    loop.run(cycle, duration_s)
    return loop, times_s


def test_lateness_does_not_add_up():
    loop, times_s = run_loop({}, oversleep_s=0.003, duration_s=20)
    assert times_s[-1] == pytest.approx(20.003)
    assert (loop.cycles, loop.overruns) == (1000, 0)


def test_an_overrun_is_counted_and_skipped():
    loop, times_s = run_loop({1: 0.07})
    assert times_s == pytest.approx([0.02, 0.04, 0.12, 0.14, 0.16, 0.18, 0.2])
    assert (loop.overruns, loop.missed) == (1, 3)


def test_stop_ends_after_the_present_cycle():
    now_ns = iter(range(0, 10**12, 15_000_000))
    loop = FixedLoop(0.02, lambda: next(now_ns), lambda _: None)
    loop.run(lambda _: loop.stop())
    assert loop.cycles == 1


@pytest.mark.parametrize("terminal", [False, True])
def test_logs_are_json_unless_on_a_terminal(terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    configure_logs()
    log_events(
        [Event("wind", "storm", Reason("wind.storm", (31,))), Event("v", "open", Reason("valve.open"))]
    )
    (line,) = capsys.readouterr().err.splitlines()
    if terminal:
        assert "Parked: the wind is 31 m/s." in line
        assert not line.startswith("{")
    else:
        assert json.loads(line).items() >= {"level": "warning", "asset": "wind", "code": "wind.storm"}.items()
