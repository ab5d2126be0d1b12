"""Labels for rows: the wall time, and how far to believe it."""

import ctypes
from pathlib import Path
from typing import NamedTuple

from controller.history.rows import Trust

STEP_S = 2.0  # a smaller change does not move the labels
PLAUSIBLE_S = 120.0  # a smaller change raises no doubt
EARLIEST_S = 1_577_836_800.0  # 2020: before it, a clock has never been set
# A doubted clock that runs evenly this long is believed: someone may have corrected it.
SETTLE_SYNCED_S, SETTLE_UNSYNCED_S = 600.0, 86400.0

TIMESYNC_FLAG = Path("/run/systemd/timesync/synchronized")
TIME_ERROR = 5
TIMEX_BYTES = 512  # more than struct timex takes on any platform; all zeros asks and sets nothing


def kernel_is_synced() -> bool:
    adjtimex = getattr(ctypes.CDLL(None), "adjtimex", None)
    state = -1 if adjtimex is None else adjtimex(ctypes.create_string_buffer(TIMEX_BYTES))
    # The flag outlasts a change by hand, so it counts only where a sandbox forbids the question.
    return TIMESYNC_FLAG.exists() if state < 0 else bool(state != TIME_ERROR)


class Label(NamedTuple):
    offset_s: float  # wall time minus monotonic time
    trust: Trust


class Clock:
    def __init__(self, now_s: float, wall_s: float, synced: bool) -> None:
        self.synced = synced
        self._offset_s, self._steady_since_s = wall_s - now_s, now_s
        self._believed: Label | None = None
        self._not_before_s = EARLIEST_S
        self.label = self.look(now_s, wall_s)

    def recall(self, last_believed_s: float, now_s: float) -> None:
        """Takes the time of the newest believed row, once the file is open."""
        self._not_before_s = max(EARLIEST_S, last_believed_s - PLAUSIBLE_S)
        if now_s + self._offset_s < self._not_before_s:
            self._believed = None

    def predates_file(self, time_s: float) -> bool:
        return time_s < self._not_before_s

    def look(self, now_s: float, wall_s: float) -> Label:
        if abs(wall_s - now_s - self._offset_s) > STEP_S:
            self._offset_s, self._steady_since_s = wall_s - now_s, now_s
        if self._doubted(now_s):
            self.label = Label(self._offset_s, "suspect")
        else:
            self.label = self._believed = Label(self._offset_s, "synced" if self.synced else "unsynced")
        return self.label

    def _doubted(self, now_s: float) -> bool:
        wall_s = now_s + self._offset_s
        if wall_s < EARLIEST_S:
            return True
        if now_s - self._steady_since_s >= (SETTLE_SYNCED_S if self.synced else SETTLE_UNSYNCED_S):
            return False
        if self._believed is None:
            return self.predates_file(wall_s)
        jump_s = self._offset_s - self._believed.offset_s
        # A Pi has no clock battery: it boots behind, and the network brings it forward.
        caught_up = self.synced and jump_s > 0 and self._believed.trust == "unsynced"
        return abs(jump_s) > PLAUSIBLE_S and not caught_up
