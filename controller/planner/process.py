"""The planner's process: observations in, advice out."""

import select
from contextlib import closing
from pathlib import Path

import structlog

from controller.core.observation import Observation
from controller.planner.check import InvalidPlanError
from controller.planner.memory import Memory
from controller.planner.open_meteo import OpenMeteo
from controller.planner.planner import Planner
from controller.runtime.channel import Channel, Message
from controller.site.portable import from_portable

ALIVE_S = 0.5
CLOCK_STEP_S = 60.0


class Planning:
    def __init__(self, greeting: Message) -> None:
        folder, url = Path(greeting["folder"]), greeting["open_meteo_url"]
        self.site = from_portable(greeting["site"])
        self.memory = Memory(folder)
        self.forecast = OpenMeteo(self.site, url, greeting["timeout_s"], folder) if url else None
        self.planner: Planner | None = None
        self.offset_s = 0.0  # of the wall clock from the monotonic one

    def take(self, message: Message) -> Message | None:
        """Returns what there is to tell the fast process."""
        utc_s, monotonic_s = message["utc_s"], message["monotonic_s"]
        planner = self._planner_at(utc_s, monotonic_s)
        if self.forecast:
            planner.weather = self.forecast.weather(utc_s, monotonic_s)
        try:
            order = planner.update(utc_s, Observation(*message["seen"]))
        except InvalidPlanError as error:
            structlog.get_logger().warning("The plan failed its check.", why=str(error))
            return {"invalid": str(error)}
        finally:
            self.memory.learn(planner.hours)
            self.memory.save_if_due(monotonic_s)
        if order is None:
            return None
        plan = {"advice": order._asdict(), "outlook": planner.outlook()}
        return plan | {"utc_s": utc_s, "monotonic_s": monotonic_s}

    def close(self) -> None:
        self.memory.save()

    def _planner_at(self, utc_s: float, monotonic_s: float) -> Planner:
        """A new one after a step of the wall clock, so that no planner ever sees time jump."""
        before_s, self.offset_s = self.offset_s, utc_s - monotonic_s
        if self.planner is None or abs(self.offset_s - before_s) > CLOCK_STEP_S:
            self.planner = Planner(self.site)
            self.planner.hours = self.memory.before(int(utc_s // 3600))
        return self.planner


def serve(channel: Channel) -> None:
    select.select([channel.socket], [], [])
    for greeting in channel.receive(1):
        with closing(Planning(greeting)) as planning:
            while not channel.closed:
                select.select([channel.socket], [], [], min(ALIVE_S, greeting["time_limit_s"] / 4))
                channel.send({"alive": True})  # the time limit runs from here
                for message in channel.receive(1):
                    if reply := planning.take(message):
                        channel.send(reply)
