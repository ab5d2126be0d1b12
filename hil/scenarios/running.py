"""Plays a scenario, in lockstep or on the wall clock."""

from collections import deque
from math import ceil

from controller.runtime.loop import FixedLoop
from hil.rig.live import LiveController, live_controller
from hil.rig.lockstep import Lockstep
from hil.rig.rig import Rig
from hil.scenarios.judge import Judge, Result
from hil.scenarios.loading import Play
from hil.scenarios.stage import fault_places, surroundings


class Performance:
    def __init__(self, play: Play) -> None:
        self.scenario = play.scenario
        self.rig = Rig(play.site, surroundings(play.scenario, play.site))
        self.judge = Judge(play.name, play.scenario, self.rig)
        self.places = fault_places(self.rig)
        self.to_come = deque(sorted(play.scenario.events, key=lambda event: event.at_s))

    def begin(self, controller: Lockstep | LiveController) -> None:
        """Faults at time 0 are there before the controller is."""
        self._let_happen(controller, 0.0)
        controller.start()

    def step_to(self, controller: Lockstep | LiveController, time_s: float) -> None:
        self._let_happen(controller, self.rig.plant.time_s)
        self.judge.watch(time_s, controller.step_to(time_s), controller.readings)

    def _let_happen(self, controller: Lockstep | LiveController, time_s: float) -> None:
        while self.to_come and self.to_come[0].at_s <= time_s + 1e-6:
            event = self.to_come.popleft()
            if event.fault or event.clear:
                kind, name = event.target
                active = self.places[kind][name].active()
                active.discard(event.clear or "")
                active.update([event.fault] if event.fault else [])
            if event.reset:
                controller.reset(event.reset)
            if event.controller:
                controller.kill() if event.controller == "kill" else controller.start()


def run_lockstep(play: Play) -> Result:
    performance = Performance(play)
    controller = Lockstep(performance.rig)
    performance.begin(controller)
    step_s = play.scenario.step_s or play.site.control.period_ms / 1000
    for count in range(1, ceil(play.scenario.duration_s / step_s - 1e-6) + 1):
        performance.step_to(controller, count * step_s)
    return performance.judge.verdict()


def run_realtime(play: Play) -> Result:
    performance = Performance(play)
    loop = FixedLoop(play.site.control.period_ms / 1000)
    with live_controller(performance.rig, play.site_reference, play.scenario.set) as controller:
        performance.begin(controller)
        controller.wait_until_running()

        def step(time_s: float) -> None:
            performance.step_to(controller, time_s)
            if time_s >= play.scenario.duration_s:
                loop.stop()

        loop.run(step)
    return performance.judge.verdict()
