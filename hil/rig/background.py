"""Keeps a rig's plant moving on the wall clock while the caller does something else."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from controller.runtime.loop import FixedLoop
from hil.rig.rig import Rig


@contextmanager
def moving(rig: Rig, period_s: float = 0.02) -> Iterator[threading.Lock]:
    """Hold the lock to look at the rig or change it between two steps."""
    loop, lock, start_s = FixedLoop(period_s), threading.Lock(), rig.plant.time_s

    def step(time_s: float) -> None:
        with lock:
            rig.advance_to(start_s + time_s, time.monotonic())

    thread = threading.Thread(target=loop.run, args=[step], daemon=True)
    thread.start()
    try:
        yield lock
    finally:
        loop.stop()
        thread.join()


def wait_for(condition: Callable[[], object], what: str, timeout_s: float = 60.0) -> None:
    deadline_s = time.monotonic() + timeout_s
    while not condition():
        if time.monotonic() > deadline_s:
            raise TimeoutError(f"Waited {timeout_s:g} s for {what}.")
        time.sleep(0.02)
