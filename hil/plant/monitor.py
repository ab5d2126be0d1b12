"""Judges the plant by its true state. It knows nothing of what the controller saw or meant."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from hil.plant.models.model import Model


@dataclass
class Violation:
    """One kind of harm to one asset. Repeats are counted, so the list stays short on any run."""

    asset: str
    kind: str
    what: str
    first_s: float
    count: int = 1


class Monitor:
    def __init__(self, models: Sequence[Model]) -> None:
        self.limits = [(model.name, limit) for model in models for limit in model.limits()]
        self.checks = [limit.broken for _, limit in self.limits]
        self.broken_s: dict[int, float] = {}
        self.starters = [each for model in models for each in model.players() if each.starts_per_hour]
        self.starts_seen = [0] * len(self.starters)
        self.starts_s = [deque[float](maxlen=starter.starts_per_hour) for starter in self.starters]
        self.found: dict[tuple[str, str], Violation] = {}

    @property
    def violations(self) -> list[Violation]:
        return list(self.found.values())

    @property
    def kinds(self) -> set[str]:
        """Of violation that this plant can suffer."""
        return {limit.kind for _, limit in self.limits} | {"chatter"}

    def check(self, time_s: float, step_s: float) -> None:
        broken = [check() for check in self.checks]
        if self.broken_s or True in broken:
            self._time_breaches(broken, time_s, step_s)
        starts = [starter.starts for starter in self.starters]
        if starts != self.starts_seen:
            self._count_starts(starts, time_s)

    def _time_breaches(self, broken: list[bool], time_s: float, step_s: float) -> None:
        before_s, self.broken_s = self.broken_s, {}
        for index, (asset, limit) in enumerate(self.limits):
            if broken[index]:
                self.broken_s[index] = before_s.get(index, 0.0) + step_s
                if before_s.get(index, 0.0) <= limit.grace_s < self.broken_s[index]:
                    self._record(asset, limit.kind, limit.what, time_s)

    def _count_starts(self, starts: list[int], time_s: float) -> None:
        for index, (starter, times_s) in enumerate(zip(self.starters, self.starts_s, strict=True)):
            if starts[index] != self.starts_seen[index]:
                # A start shows some seconds after its command, and not always equally late.
                if len(times_s) == times_s.maxlen and time_s - times_s[0] < 3540:
                    what = f"It started more than {times_s.maxlen} times in an hour."
                    self._record(starter.name, "chatter", what, time_s)
                times_s.append(time_s)
        self.starts_seen = starts

    def _record(self, asset: str, kind: str, what: str, time_s: float) -> None:
        known = self.found.get((asset, kind))
        if known:
            known.count += 1
        else:
            self.found[asset, kind] = Violation(asset, kind, what, round(time_s, 2))
