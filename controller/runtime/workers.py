"""A child process that the fast process keeps alive, and never waits for."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress

from controller.runtime.channel import Channel, Message
from controller.runtime.realtime import raise_priority

START_PATIENCE_S = 60.0
LONGEST_PAUSE_S = 30.0
STABLE_S = 60.0


class Worker:
    """A thread starts and ends the process. The loop's `send`, `stream` and `receive` never block.

    `stream` is for bulk, so that bulk can never crowd out a message.
    """

    def __init__(self, name: str, module: str, greeting: Message, patience_s: float, exit_s: float) -> None:
        """It is killed when silent for `patience_s`, or still there `exit_s` after `close`."""
        self.patience_s, self.exit_s = patience_s, exit_s
        self.name = name
        self.module = module
        self.greeting = greeting
        self.links: tuple[Channel, Channel] | None = None
        self.heard_s: float | None = None
        self.restarted_s: float | None = None
        self.pid: int | None = None
        self.ending = threading.Event()
        self.thread = threading.Thread(target=self._supervise, name=f"keep {name}", daemon=True)

    def send(self, message: Message) -> bool:
        links = self.links
        return links is not None and links[0].send(message)

    def stream(self, message: Message | list[object]) -> bool:
        links = self.links
        return links is not None and links[1].send(message)

    def receive(self, now_s: float, most: int) -> list[Message]:
        links = self.links
        messages = links[0].receive(most) if links else []
        if messages:
            self.heard_s = now_s
        return messages

    def close(self) -> None:
        """The child sees the end of its channel, finishes its writing and exits."""
        self.ending.set()
        self.thread.join()

    def _supervise(self) -> None:
        raise_priority()
        pause_s = 0.1
        while not self.ending.is_set():
            started_s = time.monotonic()
            with suppress(OSError):  # out of memory or processes: try again later
                self._run_once(started_s)
            if not self.ending.is_set():
                self.restarted_s = time.monotonic()
            pause_s = 0.1 if time.monotonic() - started_s > STABLE_S else min(LONGEST_PAUSE_S, 2 * pause_s)
            self.ending.wait(pause_s)

    def _run_once(self, started_s: float) -> None:
        (channel, their_channel), (stream, their_stream) = Channel.pair(), Channel.pair()
        environment = {key: value for key, value in os.environ.items() if key != "NOTIFY_SOCKET"}
        with their_channel, their_stream:
            descriptors = [their_channel.fileno(), their_stream.fileno()]
            command = [sys.executable, "-P", "-m", self.module, *map(str, descriptors)]
            # In a session of its own, so that Ctrl-C leaves it to record the orderly stop.
            process = subprocess.Popen(command, pass_fds=descriptors, env=environment, start_new_session=True)
        channel.send(self.greeting)
        self.heard_s, self.links, self.pid = None, (channel, stream), process.pid
        while process.poll() is None and not self.ending.wait(0.1):
            heard_s = self.heard_s
            limit_s = started_s + START_PATIENCE_S if heard_s is None else heard_s + self.patience_s
            if time.monotonic() > limit_s:
                process.kill()
        self.links = None
        for each in (channel, stream):
            each.hang_up()
        try:
            process.wait(self.exit_s)
        except subprocess.TimeoutExpired:
            process.kill()
        channel.close()
        stream.close()
