"""The rows of the history, and how their figures are packed."""

import math
import struct
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

Trust = Literal["synced", "unsynced", "suspect"]
Kind = Literal["event", "alarm", "command"]

# Each roll-up's table, and its length. Quarters add up to the local day of any time zone.
ROLL_UPS = {"quarter": 900, "hour": 3600, "day": 86400}
LEVELS = ("sample", *ROLL_UPS)
LONGEST_SAMPLE_S = ROLL_UPS["quarter"]

# These endings decide what is stored for a series, so changing them needs a new schema version.
POWER = "_kw"
FAST = (POWER, "_hz")  # their extremes are kept in samples too, not only in roll-ups


class Figures(NamedTuple):
    """One series over one period. A series with no value has no Figures."""

    mean: float
    low: float
    high: float
    covered_s: float
    # Only of a power, and not in a stored sample. The negative part keeps its sign.
    positive_kwh: float = 0.0
    negative_kwh: float = 0.0

    def plus(self, other: "Figures") -> "Figures":
        covered_s = self.covered_s + other.covered_s
        return Figures(
            self.mean + (other.mean - self.mean) * other.covered_s / covered_s,
            min(self.low, other.low),
            max(self.high, other.high),
            covered_s,
            self.positive_kwh + other.positive_kwh,
            self.negative_kwh + other.negative_kwh,
        )


class Period(NamedTuple):
    """A sample or a roll-up. Its times are labels, in seconds since 1970."""

    start_s: float
    end_s: float
    clock: Trust
    figures: dict[str, Figures | None]

    def runs_into(self, later: "Period", length_s: int) -> bool:
        """Whether both belong in one roll-up. An hour that the clock shows twice is two hours."""
        return (
            later.clock == self.clock
            and later.start_s >= self.end_s
            and later.start_s // length_s == self.start_s // length_s
        )

    def plus(self, later: "Period") -> "Period":
        figures = dict(self.figures)
        for name, new in later.figures.items():
            old = figures.get(name)
            figures[name] = old.plus(new) if old and new else old or new
        return Period(self.start_s, later.end_s, self.clock, figures)


class Record(NamedTuple):
    time_s: float
    clock: Trust
    kind: Kind
    asset: str
    code: str
    values: list[float | str | None]
    text: str
    severity: str
    who: str | None = None


class DamagedRowError(Exception):
    """SQLite read the row, but it is not what was written."""


_MEAN, _RANGE, _COVERED, _ENERGY = (struct.Struct(form) for form in ("<f", "<fff", "<ffff", "<ffffdd"))
_WIDTHS = {_MEAN: 1, _RANGE: 3, _COVERED: 4, _ENERGY: 6}
_MISSING = (math.nan,) * 6


def _form(name: str, rolled_up: bool) -> struct.Struct:
    if rolled_up:
        return _ENERGY if name.endswith(POWER) else _COVERED
    return _RANGE if name.endswith(FAST) else _MEAN


class Layout:
    """Where each series lies in a row's blob. A row for each value would take several times the writes."""

    def __init__(self, names: Iterable[str], rolled_up: bool) -> None:
        self.places: dict[str, tuple[struct.Struct, int]] = {}
        self.size = 0
        for name in names:
            form = _form(name, rolled_up)
            self.places[name] = (form, self.size)
            self.size += form.size

    def pack(self, figures: Mapping[str, Figures | None]) -> bytes:
        return b"".join(
            form.pack(*(figures[name] or _MISSING)[: _WIDTHS[form]])
            for name, (form, _) in self.places.items()
        )

    def unpack(
        self, blob: bytes, length_s: float, names: Iterable[str] | None = None
    ) -> dict[str, Figures | None]:
        if not isinstance(blob, bytes) or len(blob) != self.size:
            raise DamagedRowError("a row does not fit its list of series")
        figures: dict[str, Figures | None] = {}
        for name in self.places if names is None else names:
            figures[name] = None
            if place := self.places.get(name):
                stored = place[0].unpack_from(blob, place[1])
                mean = stored[0]
                if not math.isnan(mean):
                    figures[name] = Figures(*stored, *(mean, mean, mean, length_s)[len(stored) :])
        return figures
