"""`forebay demo`."""

import socket
from collections import deque
from contextlib import nullcontext
from typing import Annotated

import typer
from rich.console import Console, RenderableType

from controller.cli.options import JsonOption, SetOption, SiteArgument
from controller.errors import InputError
from hil.cli.outcome import DurationOption, report_outcome

NEWS_LINES = 6
USUAL_PORT = 8080


def _free_port(asked: int | None) -> int:
    with socket.socket() as trial:
        trial.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            trial.bind(("127.0.0.1", USUAL_PORT if asked is None else asked))
        except OSError as error:
            if asked is not None:
                raise InputError(
                    f"--port {asked}: {error.strerror}; choose another, or 0 for any."
                ) from error
            trial.bind(("127.0.0.1", 0))
        return int(trial.getsockname()[1])


def demo(
    site: SiteArgument = "wind-hydro",
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="The panel's port; 8080 if that is free."),
    ] = None,
    duration: DurationOption = None,
    overrides: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Watch the service run a simulated plant in real time, through the real drivers."""
    from rich.live import Live

    from controller.cli.live_view import draw_status
    from controller.panel.accounts import Accounts
    from controller.runtime.logs import configure_logs, log_events
    from controller.runtime.loop import FixedLoop, stopped_by_signals
    from controller.services.control_server import control_server
    from controller.site.loading import load_site
    from hil.demo_controls import Controls, Steered
    from hil.demo_script import demo_site, demo_surroundings
    from hil.rig.live import live_controller
    from hil.rig.rig import Rig

    loaded = demo_site(load_site(site, overrides or ()))
    surroundings = Steered(demo_surroundings(loaded))
    rig = Rig(loaded, surroundings)
    served = ["history.flush_s=10", *(overrides or ()), f"panel.port={_free_port(port)}"]
    configure_logs()
    console = Console(stderr=True)
    news: deque[str] = deque(maxlen=NEWS_LINES)
    loop = FixedLoop(loaded.control.period_ms / 1000)

    with (
        stopped_by_signals(loop.stop),
        live_controller(rig, site, served) as controller,
        control_server(controller.folder, Controls(loaded, rig, surroundings).handle),
    ):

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

        controller.data.mkdir()
        token = Accounts(controller.data).add_token("demo", "operator")
        controller.start()
        controller.wait_until_running(needs_panel=loaded.panel.enabled)
        if url := (controller.status or {})["panel_url"]:
            typer.echo(f"The panel: {url.rstrip('/')}/#token={token}", err=True)
        controller.ask({"do": "restart-timing"})
        with Live(console=console, get_renderable=draw) if console.is_terminal else nullcontext():
            loop.run(step, duration)
    figures = (controller.status or {})["loop"]
    report_outcome(rig.plant, {key: figures[key] for key in ("cycles", "overruns", "missed")}, as_json)
