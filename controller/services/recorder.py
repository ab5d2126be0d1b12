"""The flight recorder: the last minute or so of every cycle, written out around a trip or on request."""

import gzip
import json
import re
from collections import deque
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from controller.runtime import recording
from controller.runtime.files import write_whole

SEGMENTS_BEFORE = 7  # of ten seconds each
AFTER_S = 30.0
MAX_HELD_BYTES = 40_000_000
MAX_KEPT_BYTES = 200_000_000
# A machine that trips all day must not wear out the card. Recordings on request are not counted.
DAILY_BYTES = 10_000_000
DAY_S = 86400.0


class Clip(NamedTuple):
    cause: str
    lines: list[bytes]
    automatic: bool


class Recorder:
    def __init__(self, folder: Path, site: dict[str, Any]) -> None:
        self.folder = folder / recording.FOLDER
        self.site = site
        self.segments: deque[list[bytes]] = deque()
        self.held_bytes = 0
        self.pending: tuple[str, float] | None = None  # the cause, and when to write
        self.written: deque[tuple[float, int]] = deque()

    def add(self, lines: list[bytes]) -> None:
        for line in lines:
            if line.startswith(b"{"):
                self.segments.append([])
            if self.segments:
                self.segments[-1].append(line)
                self.held_bytes += len(line)
        while self.held_bytes > MAX_HELD_BYTES or (len(self.segments) > SEGMENTS_BEFORE and not self.pending):
            self.held_bytes -= sum(map(len, self.segments.popleft()))

    def trip(self, cause: str, now_s: float) -> None:
        """A trip that follows another at once is in the same recording."""
        while self.written and self.written[0][0] < now_s - DAY_S:
            self.written.popleft()
        if self.pending is None and sum(size for _, size in self.written) < DAILY_BYTES:
            self.pending = (cause, now_s + AFTER_S)

    def due(self, now_s: float) -> Clip | None:
        if self.pending is None or now_s < self.pending[1]:
            return None
        (cause, _), self.pending = self.pending, None
        return self.clip(cause, automatic=True)

    def clip(self, cause: str, automatic: bool = False) -> Clip:
        return Clip(cause, [line for segment in list(self.segments) for line in segment], automatic)

    def write(self, clip: Clip, now_s: float, wall_s: float) -> Path:
        """Slow, so not for the thread that takes messages. Files are numbered, because the clock may step."""
        ended = datetime.fromtimestamp(wall_s, UTC)
        header = {"format": recording.FORMAT, "version": recording.VERSION, "forebay": version("forebay")}
        header |= {"cause": clip.cause, "ended": ended.isoformat(timespec="seconds"), "site": self.site}
        content = gzip.compress(b"\n".join([json.dumps(header).encode(), *clip.lines, b""]), 6)
        kept = sorted(self.folder.glob(f"{'[0-9]' * 6}-*{recording.SUFFIX}"))
        number = int(kept[-1].name[:6]) + 1 if kept else 1
        cause = re.sub(r"\W+", "-", clip.cause)[:50]
        path = self.folder / f"{number:06d}-{ended:%Y%m%dT%H%M%SZ}-{cause}{recording.SUFFIX}"
        write_whole(path, content)
        if clip.automatic:
            self.written.append((now_s, len(content)))
        total = len(content)
        for old in reversed(kept):
            total += old.stat().st_size
            if total > MAX_KEPT_BYTES:
                old.unlink()
        return path
