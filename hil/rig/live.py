"""The real service in a process of its own, against a rig in this one, on the wall clock."""

import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from controller.core.decision import Event, Reason
from controller.core.image import Reading
from controller.errors import InputError
from controller.runtime.channel import Channel
from drivers.link import Venue
from hil.rig.rig import Rig
from hil.rig.serving import served

START_S = 60.0


class LiveController:
    def __init__(self, rig: Rig, folder: Path, site_reference: str, overrides: Sequence[str]) -> None:
        self.rig = rig
        self.arguments = ["run", site_reference, "--rig", str(folder), "--data", str(folder / "data")]
        self.arguments += [f"--set={override}" for override in overrides]
        self.process: subprocess.Popen[bytes] | None = None
        self.channel: Channel | None = None
        self.status: dict[str, Any] | None = None
        self.events: list[Event] = []

    def start(self) -> None:
        self.kill()
        self.channel, theirs = Channel.pair()
        with theirs:
            command = [sys.executable, "-m", "controller.cli", *self.arguments, f"--feed={theirs.fileno()}"]
            self.process = subprocess.Popen(command, pass_fds=[theirs.fileno()], start_new_session=True)

    def kill(self) -> None:
        if self.process is not None:
            self.process.kill()
            self.process.wait()
        self.process = None

    def reset(self, asset: str) -> None:
        if self.channel is not None:
            self.channel.send({"reset": asset})

    @property
    def readings(self) -> Mapping[str, Reading]:
        return {name: Reading(**each) for name, each in self.status["signals"].items()} if self.status else {}

    def wait_until_running(self) -> None:
        """The twins answer meanwhile, but the plant's time stands still."""
        deadline_s = time.monotonic() + START_S
        while self.status is None:
            if self.process is None or self.process.poll() is not None or time.monotonic() > deadline_s:
                raise InputError("The controller did not start against the rig.")
            self.events = self.step_to(0.0)
            time.sleep(0.02)

    def step_to(self, time_s: float) -> list[Event]:
        self.rig.advance_to(time_s, time.monotonic())
        events, self.events = self.events, []
        for message in self.channel.receive() if self.channel else ():
            events += [Event(a, s, Reason(code, tuple(values))) for a, s, (code, values) in message["events"]]
            if message["status"]:
                self.status = message["status"] | {"loop": message["loop"]}
        return events


@contextmanager
def live_controller(rig: Rig, site_reference: str, overrides: Sequence[str]) -> Iterator[LiveController]:
    with TemporaryDirectory(prefix="forebay-") as folder, served(rig, Venue(Path(folder))):
        controller = LiveController(rig, Path(folder), site_reference, overrides)
        try:
            yield controller
        finally:
            controller.kill()
