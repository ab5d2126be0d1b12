"""`forebay run`."""

import time
from contextlib import closing
from typing import Annotated

import typer

from controller.cli.options import DataOption, RigOption, SetOption, SiteArgument
from controller.errors import InputError
from controller.runtime.channel import Channel
from controller.runtime.field import Field
from controller.runtime.lock import data_folder, hardware_lock
from controller.runtime.logs import configure_logs, log_events
from controller.runtime.loop import FixedLoop, stopped_by_signals
from controller.runtime.station import Station
from controller.site.loading import load_site
from controller.site.rig_links import through_rig


def run(
    site: SiteArgument,
    rig: RigOption = None,
    data: DataOption = None,
    overrides: SetOption = None,
    feed: Annotated[int | None, typer.Option(hidden=True)] = None,
) -> None:
    """Control the plant."""
    loaded = load_site(site, overrides or ())
    loose = [signal for signal in loaded.outputs() if signal not in loaded.wiring]
    if loose:
        raise InputError(f"{site}: these outputs are not wired: {', '.join(loose)}. Add them under `wiring`.")
    if rig is not None:
        loaded = through_rig(loaded, rig)
    configure_logs()
    channel = None if feed is None else Channel.inherited(feed)
    loop = FixedLoop(loaded.control.period_ms / 1000)
    with hardware_lock(data_folder(data)), closing(Field(loaded)) as field, stopped_by_signals(loop.stop):
        station = Station(loaded, field)

        def cycle(_: float) -> None:
            events = station.cycle(time.monotonic())
            if channel is None:
                log_events(events)
                return
            station.resets += [message["reset"] for message in channel.receive()]
            if events or loop.cycles % 10 == 0:
                counts = {"cycles": loop.cycles, "overruns": loop.overruns, "missed": loop.missed}
                channel.send({"events": events, "status": station.status(), "loop": counts})

        field.start()
        loop.run(cycle)
