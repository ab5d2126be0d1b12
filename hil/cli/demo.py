"""`forebay demo`."""

from collections import deque
from contextlib import nullcontext

from rich.console import Console, RenderableType

from controller.cli.options import JsonOption, SetOption, SiteArgument
from hil.cli.outcome import DurationOption, report_outcome

NEWS_LINES = 6


def demo(
    site: SiteArgument = "wind-hydro",
    duration: DurationOption = None,
    overrides: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Watch the service run a simulated plant in real time, through the real drivers."""
    from rich.live import Live

    from controller.cli.live_view import draw_status
    from controller.runtime.logs import configure_logs, log_events
    from controller.runtime.loop import FixedLoop, stopped_by_signals
    from controller.site.loading import load_site
    from hil.demo_script import demo_site, demo_surroundings
    from hil.rig.live import live_controller
    from hil.rig.rig import Rig

    loaded = demo_site(load_site(site, overrides or ()))
    rig = Rig(loaded, demo_surroundings(loaded))
    configure_logs()
    console = Console(stderr=True)
    news: deque[str] = deque(maxlen=NEWS_LINES)
    loop = FixedLoop(loaded.control.period_ms / 1000)

    with stopped_by_signals(loop.stop), live_controller(rig, site, overrides or ()) as controller:

        def step(time_s: float) -> None:
            events = controller.step_to(time_s)
            if not console.is_terminal:
                log_events(events, time_s=round(time_s, 2))
            news.extend(
                f"{time_s:6.1f} s  {e.asset}: {e.reason}" for e in events if e.reason.severity != "debug"
            )

        def draw() -> RenderableType:
            title = f"{loaded.name} (simulated), {rig.plant.time_s:.0f} s. Ctrl-C stops."
            return draw_status(title, controller.status or {}, news.copy())

        controller.start()
        controller.wait_until_running()
        controller.ask({"do": "restart-timing"})
        with Live(console=console, get_renderable=draw) if console.is_terminal else nullcontext():
            loop.run(step, duration)
    figures = (controller.status or {})["loop"]
    report_outcome(rig.plant, {key: figures[key] for key in ("cycles", "overruns", "missed")}, as_json)
