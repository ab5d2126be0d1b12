"""The service's punctuality with every process busy, beside a bare timer loop in the same run."""

import json
import shutil
import subprocess
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from random import Random
from statistics import median
from typing import Any

from controller.history.schema import FILE_NAME
from controller.runtime import realtime
from controller.runtime.loop import FixedLoop
from controller.runtime.timing import Histogram
from controller.site.assets.guard import GuardSpec
from controller.site.assets.pv import PvSpec
from controller.site.loading import load_site
from hil.plant.conditions import Gusty, Script
from hil.rig.background import moving, wait_for
from hil.rig.live import LiveController, live_controller
from hil.rig.rig import Rig

STOP_TRIALS = 8
STOP_PATIENCE_S = 5.0
LOOK_S = 0.0005


def bench_timing(
    reference: str,
    overrides: Sequence[str],
    seconds: float,
    history: Path | None = None,
    visitors: Callable[[str], AbstractContextManager[object]] = nullcontext,
) -> dict[str, Any]:
    """The service starts with a copy of `history`, and `visitors` use the panel while it is timed."""
    overrides = ["history.sample_s=1", "history.flush_s=5", *overrides]
    site = load_site(reference, overrides)
    # A surplus, so that sources and pump are all running when the emergency stop is pressed.
    demand_kw = 0.15 * site.battery.inverter_kw
    weather = Script(list(site.all_of(PvSpec)), [(0, 11)], [(0, 800)], [(0, demand_kw)])
    rig = Rig(site, Gusty(weather, site.simulation))
    with live_controller(rig, reference, overrides) as service, moving(rig) as lock:
        if history is not None:
            give_history(service, history)
        started_s = time.monotonic()
        with visitors(start_service(service)):
            status, timing = time_beside_floor(service, seconds, partial(_keep_busy, service))
        stops_ms = _emergency_stops_ms(rig, service, lock)
    loop = status["loop"]
    return timing | {
        "step_p99_us": loop["step_p99_us"],
        "rss_mb": round(loop["rss_mb"], 1),
        "locked_memory": loop["locked_memory"],
        "first_cycle_s": round(loop["first_cycle_s"] - started_s, 2),
        "emergency_stop_ms": stops_ms,
        "devices_down": [name for name, device in status["devices"].items() if not device["answering"]],
    }


def give_history(service: LiveController, history: Path) -> None:
    service.data.mkdir()
    shutil.copy(history, service.data / FILE_NAME)


def start_service(service: LiveController) -> str:
    """Against a rig that is moving. Returns the panel's address."""
    service.start()
    service.wait_until_running(step=lambda: None, needs_panel=service.rig.site.panel.enabled)
    panel_url: str = service.ask({"do": "status"})["panel_url"]
    return panel_url


def time_beside_floor(
    service: LiveController, seconds: float, meanwhile: Callable[[subprocess.Popen[bytes]], None]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The last status, and the figures of `loop` and `floor`. `meanwhile` gets the bare loop's process."""
    period_s = service.rig.site.control.period_ms / 1000
    command = [sys.executable, "-P", "-m", __name__, str(period_s), str(seconds)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as floor:
        try:
            service.ask({"do": "restart-timing"})
            meanwhile(floor)
            status = service.ask({"do": "status"})
            figures = json.loads(floor.communicate()[0])
        finally:
            floor.kill()  # or a failure would wait for the whole run
    return status, {"loop": {key: status["loop"][key] for key in figures}, "floor": figures}


def _keep_busy(service: LiveController, until: subprocess.Popen[bytes]) -> None:
    next_recording_s = 0.0
    while until.poll() is None:
        service.ask({"do": "status"})
        if time.monotonic() > next_recording_s:
            next_recording_s = time.monotonic() + 5
            service.ask({"do": "record", "who": "bench"})
        time.sleep(0.01)


def _emergency_stops_ms(rig: Rig, service: LiveController, lock: threading.Lock) -> dict[str, Any]:
    """From the edge at the input's twin until each output's twin is safe, by type of link."""
    site, random = rig.site, Random(1)
    guards = site.all_of(GuardSpec).items()
    name = next((n for n, g in guards if g.kind == "emergency-stop" and f"{n}.active" in site.wiring), None)
    if name is None:
        return {}
    stopped = site.all_of(GuardSpec)[name].stopped(site.assets)
    outlets = [outlet for outlet in rig.outlets if outlet[0].partition(".")[0] in stopped]
    _, twin, point, gain, offset = next(inlet for inlet in rig.inlets if inlet[0] == f"{name}.active")
    times_ms = defaultdict(list)
    for _ in range(STOP_TRIALS):
        time.sleep(0.5 + 0.02 * random.random())
        with lock:
            on = [outlet for outlet in outlets if rig.commands[outlet[0]] > 0.01]
            rig.plant.by_name[name].faults.add("active")
            twin.set(point, (1 - offset) / gain)
            edge_s = time.monotonic()
            while on and (now_s := time.monotonic()) < edge_s + STOP_PATIENCE_S:
                for each in rig.twins.values():
                    each.tick(now_s)
                for outlet in [o for o in on if abs(((o[1].get(o[2]) or 0) - o[4]) / o[3]) < 0.01]:
                    on.remove(outlet)
                    link = site.links[site.devices[site.wiring[outlet[0]].ends[0]].link]
                    times_ms[link.type].append(1000 * (time.monotonic() - edge_s))
                time.sleep(LOOK_S)
            for _ in on:
                times_ms["never"].append(1000 * STOP_PATIENCE_S)
            rig.plant.by_name[name].faults.clear()
        wait_for(lambda: service.ask({"do": "reset", "asset": name, "who": "bench"})["ok"], "the reset")
    return {
        kind: {"median": round(median(each), 1), "max": round(max(each), 1), "count": len(each)}
        for kind, each in times_ms.items()
    }


def _floor(period_s: float, seconds: float) -> None:
    """A loop that does nothing, at the service's priority."""
    loop, lateness = FixedLoop(period_s), Histogram()
    realtime.take_over_garbage()
    realtime.lock_memory()
    raised = realtime.raise_priority(realtime.LOOP_PRIORITY)
    loop.run(lambda _: lateness.add(loop.late_ns), seconds)
    print(
        json.dumps(lateness.lateness() | {"missed": loop.missed, "cycles": loop.cycles, "realtime": raised})
    )


if __name__ == "__main__":
    _floor(*map(float, sys.argv[1:]))
