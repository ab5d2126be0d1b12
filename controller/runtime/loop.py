"""The fixed-period loop."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class FixedLoop:
    """Runs a cycle on absolute deadlines of the monotonic clock, so lateness never adds up.

    A cycle that overruns is counted, and the deadlines that it covered are skipped: a burst of
    catch-up cycles would only act on the same readings several times.
    """

    def __init__(
        self,
        period_s: float,
        clock_ns: Callable[[], int] = time.monotonic_ns,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self.period_ns = round(period_s * 1e9)
        self.clock_ns = clock_ns
        self.sleep = sleep
        self.cycles = 0
        self.overruns = 0
        self.missed = 0  # deadlines skipped
        self.late_ns = 0  # of the present cycle's start
        self.stopping = False

    def stop(self) -> None:
        """End after the present cycle. Safe to call from a signal handler or another thread."""
        self.stopping = True

    def run(
        self,
        cycle: Callable[[float], None],
        duration_s: float | None = None,
        idle: Callable[[float], None] | None = None,
    ) -> None:
        """Call `cycle` with the seconds since the start, until stopped or `duration_s` has passed.

        After each cycle `idle` is offered the seconds that are left.
        """
        start_ns = deadline_ns = self.clock_ns()
        while not self.stopping:
            deadline_ns += self.period_ns
            if duration_s is not None and deadline_ns - start_ns > duration_s * 1e9:
                return
            while (early_ns := deadline_ns - self.clock_ns()) > 0:
                self.sleep(early_ns / 1e9)
            self.late_ns = -early_ns
            cycle((deadline_ns - early_ns - start_ns) / 1e9)
            self.cycles += 1
            if idle is not None:
                idle((deadline_ns + self.period_ns - self.clock_ns()) / 1e9)
            skipped = (self.clock_ns() - deadline_ns) // self.period_ns
            if skipped:
                self.overruns += 1
                self.missed += skipped
                deadline_ns += skipped * self.period_ns


@contextmanager
def stopped_by_signals(stop: Callable[[], None]) -> Iterator[None]:
    """Ctrl-C and SIGTERM call `stop` instead of ending the process."""
    before = {number: signal.signal(number, lambda *_: stop()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
