"""The controller and its production drivers on simulated time, in the rig's own process."""

from collections.abc import Mapping

from controller.core.decision import Event
from controller.core.image import Reading
from controller.runtime.field import Field
from controller.runtime.station import Station
from drivers.clock import SimulatedClock
from drivers.link import Bus, LinkSettings
from hil.rig.rig import Rig


class Lockstep:
    """Each link has a clock of its own, which wire time and timeouts push ahead of the plant's.

    A link starts nothing new until the plant has caught up, so it is as busy as it would really be.
    """

    def __init__(self, rig: Rig) -> None:
        self.rig = rig
        self.station: Station | None = None
        self.clocks = {name: SimulatedClock() for name in rig.site.links}
        self.idle_until_s = dict.fromkeys(rig.site.links, 0.0)

    def start(self) -> None:
        self.kill()
        self.station = Station(self.rig.site, Field(self.rig.site, self._open))

    def kill(self) -> None:
        self.station = None

    def reset(self, asset: str) -> None:
        if self.station is not None:
            self.station.resets.append(asset)

    @property
    def readings(self) -> Mapping[str, Reading]:
        return self.station.image if self.station else {}

    def _open(self, name: str, link: LinkSettings) -> tuple[Bus, SimulatedClock]:
        clock = self.clocks[name]
        return link.open_twins(self.rig.twins_on(name), self.rig.link_faults[name], clock), clock

    def step_to(self, time_s: float) -> list[Event]:
        from_s = self.rig.plant.time_s
        self.rig.advance_to(time_s, time_s)
        if self.station is None:
            return []
        for name, poller in self.station.field.pollers.items():
            clock = self.clocks[name]
            if poller.inline:
                clock.time_s = time_s
        events = self.station.cycle(time_s)

        until_s = 2 * time_s - from_s
        for name, poller in self.station.field.pollers.items():
            clock = self.clocks[name]
            if poller.inline or (self.idle_until_s[name] >= until_s and not poller.changed.is_set()):
                continue
            poller.changed.clear()
            clock.time_s = due_s = max(clock.time_s, time_s)
            while due_s < until_s:
                clock.time_s = due_s
                wait_s = poller.service()
                due_s = clock.time_s + (wait_s and wait_s + 1e-9)
            self.idle_until_s[name] = due_s
        return events
