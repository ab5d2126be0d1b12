"""The protocol's last row: notice a dead bus, and bring it back in order."""

from collections.abc import Iterator

from controller.core.cycle import Cycle
from controller.core.decision import Reason
from controller.core.fleet import Fleet
from controller.core.part import StateMachine, Trouble
from controller.core.shedding import Shedding
from controller.site.schema import BUS, Site

CONFIRM_S = 0.1
CLEAR_S = 5.0  # contactors drop and valves shut before the inverter tries again
LONGEST_WAIT_S = 300.0
INVERTER_START_S = 15.0
STAGE_S = 3.0


class BlackStart(StateMachine):
    """live → dead → inverter → critical → sources → live. `shedding` then restores the other feeders."""

    SAVED = "wait_s"

    def __init__(self, site: Site, fleet: Fleet, shedding: Shedding) -> None:
        super().__init__(BUS, "live", "bus.live")
        self.fleet = fleet
        self.shedding = shedding
        self.least_v = site.grid.voltage_v / 2
        self.flowing_kw = 2 * site.deadband_kw
        self.wait_s = CLEAR_S

    def adopt(self, cycle: Cycle) -> None:
        """A saved blackout may be over, and acting on it would stop the inverter."""
        super().adopt(cycle)
        if self.state != "live":
            self.go(cycle, "live", "bus.live")

    def troubles(self) -> Iterator[Trouble]:
        if self.state != "live":
            yield BUS, Reason("bus.dead")
        if self.wait_s > CLEAR_S and self.state != "live":
            yield BUS, Reason("bus.no-inverter", (self.wait_s,))

    def protect(self, cycle: Cycle) -> None:
        life = self._signs_of_life(cycle)
        match self.state:
            case "dead":
                if self.lasted(cycle, self.wait_s):
                    self.go(cycle, "inverter", "bus.inverter")
            case "inverter":
                # With no sensor left to say otherwise, assume that it started.
                timed_out = self.lasted(cycle, INVERTER_START_S)
                if life > 0 or (timed_out and life == 0):
                    self.wait_s = CLEAR_S
                    self.go(cycle, "critical", "bus.critical")
                    self.shedding.restore_critical(cycle)
                elif timed_out:
                    self.wait_s = min(2 * self.wait_s, LONGEST_WAIT_S)
                    self.go(cycle, "dead", "bus.no-inverter", self.wait_s)
                cycle.wake(STAGE_S)
            case _ if self.held(cycle, "dead", life < 0, CONFIRM_S):
                self.go(cycle, "dead", "bus.dead")
                for feeder in self.fleet.feeders:
                    feeder.go_dark(cycle)
            case "critical" if self.lasted(cycle, STAGE_S):
                self.go(cycle, "sources", "bus.sources")
            case "sources" if self.lasted(cycle, STAGE_S):
                self.go(cycle, "live", "bus.live")
        cycle.live = self.state in ("live", "sources")
        self.fleet.battery.inverter_on = self.state != "dead"

    def _signs_of_life(self, cycle: Cycle) -> int:
        """Votes for a live bus less votes against, so that one false sensor cannot cause a blackout."""
        battery = self.fleet.battery
        voltage_v = cycle.values.get(f"{BUS}.voltage_v")
        running = cycle.values.get(battery.running_signal)
        votes = 0 if voltage_v is None else 1 if voltage_v > self.least_v else -1
        votes += 0 if running is None else 1 if running > 0.5 else -1
        if votes > 0 or (voltage_v is None and running is None):
            return votes
        # Power that flows proves life. None flowing proves nothing unless someone should be drawing it.
        feeders = [
            f for f in self.fleet.feeders if f.state == "on" and not f.bus and f.power_signal in cycle.values
        ]
        flows_kw = [cycle.values[feeder.power_signal] for feeder in feeders]
        flows_kw.append(abs(cycle.values.get(battery.power_signal, 0.0)))
        return votes + (1 if max(flows_kw) > self.flowing_kw else -1 if feeders else 0)
