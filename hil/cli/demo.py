"""`forebay demo`."""

import math
import signal
from collections import deque
from contextlib import nullcontext
from dataclasses import asdict
from typing import Annotated

import typer
from rich.console import Console, RenderableType
from rich.live import Live

from controller.cli.live_view import draw_status
from controller.cli.options import EXIT_FAILED, JsonOption, SetOption, SiteArgument, print_json
from controller.core.decision import Decision
from controller.core.status import status
from controller.errors import InputError
from controller.runtime.logs import configure_logs, log_events
from controller.runtime.loop import FixedLoop
from controller.site.loading import load_site
from hil.closed_loop import ClosedLoop
from hil.demo_script import demo_site, demo_surroundings

NEWS_LINES = 6
REFRESH_S = 0.25


def demo(
    site: SiteArgument = "wind-hydro",
    duration: Annotated[
        float | None, typer.Option(metavar="S", help="Stop after this many seconds; otherwise at Ctrl-C.")
    ] = None,
    overrides: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Watch the controller run a simulated plant in real time."""
    if duration is not None and not 0 < duration < math.inf:
        raise InputError(f"--duration {duration:g}: it must be a number of seconds above 0.")
    loaded = demo_site(load_site(site, overrides or ()))
    configure_logs()
    console = Console(stderr=True)
    news: deque[str] = deque(maxlen=NEWS_LINES)

    def watch(time_s: float, decision: Decision) -> None:
        if not console.is_terminal:
            log_events(decision.events, time_s=round(time_s, 2))
        for asset, _, reason in decision.events:
            if reason.severity != "debug":
                news.append(f"{time_s:6.1f} s  {asset}: {reason}")

    rig = ClosedLoop(loaded, demo_surroundings(loaded), watch)
    loop = FixedLoop(loaded.control.period_ms / 1000)
    # The display's thread draws from a copy, never from the state that the loop is changing.
    shown = [(0.0, status(rig.controller, rig.decision), list(news))]

    def cycle(time_s: float) -> None:
        decision = rig.step_to(time_s + 0.001)
        if time_s - shown[0][0] >= REFRESH_S:
            shown[0] = (time_s, status(rig.controller, decision), list(news))

    def draw() -> RenderableType:
        time_s, latest, lines = shown[0]
        return draw_status(f"{loaded.name} (simulated), {time_s:.0f} s. Ctrl-C stops.", latest, lines)

    handlers = {
        number: signal.signal(number, lambda *_: loop.stop()) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        with Live(console=console, get_renderable=draw) if console.is_terminal else nullcontext():
            loop.run(cycle, duration)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)

    blackouts, violations = rig.plant.battery.blackouts, rig.plant.monitor.violations
    if as_json:
        counts = {"cycles": loop.cycles, "overruns": loop.overruns, "missed": loop.missed}
        print_json(counts | {"blackouts": blackouts, "violations": [asdict(each) for each in violations]})
    else:
        print(f"Cycles: {loop.cycles}. Overruns: {loop.overruns}.")
        print(f"Blackouts: {blackouts}. Violations: {len(violations)}.")
        for violation in violations:
            print(f"{violation.asset}: {violation.what}")
    if blackouts or violations:
        raise typer.Exit(EXIT_FAILED)
