"""Keeps a flood of records from wearing out the card."""

import math
from collections import defaultdict

from controller.history.rows import Kind, Record

DAY_S = 86400
ROW_BYTES = 60  # beside its texts
KIND_BYTES = 400_000
SOURCE_BYTES = 80_000  # one chattering asset must not silence the others
PROMPT_COMMITS = 150
MOST_SOURCES = 2000
LONGEST_TEXT, MOST_VALUES = 500, 16


def clipped(text: str) -> str:
    # A lone surrogate, which JSON lets through, cannot be stored.
    return text[:LONGEST_TEXT].encode(errors="replace").decode()


def plain_value(value: object) -> float | str | None:
    if value is None or isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return clipped(str(value))


class Allowance:
    """A day's worth may be spent at once; it comes back evenly."""

    def __init__(self, per_day: float) -> None:
        self._per_day = self._left = per_day
        self._at_s = -math.inf

    def take(self, amount: float, now_s: float) -> bool:
        self._left = min(self._per_day, self._left + (now_s - self._at_s) * self._per_day / DAY_S)
        self._at_s = now_s
        if amount > self._left:
            return False
        self._left -= amount
        return True


class Budget:
    """Each kind has its own, so a storm of events or alarms costs an operator's command nothing."""

    def __init__(self) -> None:
        self._kinds: dict[tuple[Kind, bool], Allowance] = defaultdict(lambda: Allowance(KIND_BYTES))
        self._sources: dict[tuple[str, ...], Allowance] = defaultdict(lambda: Allowance(SOURCE_BYTES))
        self._commits: dict[Kind, Allowance] = defaultdict(lambda: Allowance(PROMPT_COMMITS))

    def admits(self, record: Record, durable: bool, now_s: float) -> bool:
        size = ROW_BYTES + sum(len(str(field).encode()) for field in record[2:])
        if len(self._sources) > MOST_SOURCES:
            self._sources.clear()
        if not durable and not self._sources[record.kind, record.asset, record.code].take(size, now_s):
            return False
        return self._kinds[record.kind, durable].take(size, now_s)

    def may_commit_now(self, kind: Kind, now_s: float) -> bool:
        return self._commits[kind].take(1, now_s)
