"""Drivers of input pins."""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Collection, Mapping, Sequence

from drivers.device import Clock, DeviceError, Read, Value
from drivers.gpio.bus import GpioBus, Pin, refused
from drivers.gpio.settings import InputSettings, Pull, PulseSettings

POLL_S = 0.01  # shorter than the loop's period, so that jitter never skips a cycle
CHATTER_S = 1.0
EDGE_DELAY_S = 0.05  # how late an edge may be reported
MOST_BOUNCES = 50


class Input(ABC):
    def __init__(self, bus: GpioBus, number: int, point: str, pull: Pull) -> None:
        self._bus = bus
        self._number = number
        self._point = point
        self._pull = "floating" if pull == "none" else pull
        self._forget()

    def reads(self, points: Collection[str]) -> Sequence[Read]:
        return [Read((self._point,), POLL_S, self._fetch)] if self._point in points else []

    def write(self, point: str, value: float) -> None:
        raise DeviceError(f"{point} can only be read")

    def _fetch(self) -> Mapping[str, Value]:
        try:
            return {self._point: self._value(self._bus.pin(self._number, self._claim))}
        except DeviceError:
            self._forget()
            raise
        except self._bus.failures as error:
            self._forget()
            raise refused(self._number, error) from error

    def _claim(self, pin: Pin) -> None:
        self._forget()
        pin.input_with_pull(self._pull)

    @abstractmethod
    def _forget(self) -> None:
        """Nothing seen before a gap says anything about now."""

    @abstractmethod
    def _value(self, pin: Pin) -> Value: ...


class Contact(Input):
    def __init__(self, settings: InputSettings, bus: GpioBus, clock: Clock) -> None:
        super().__init__(bus, settings.pin, "on", settings.resistor)
        self._active_low = settings.active == "low"
        self._debounce_s = settings.debounce_s
        self._clock = clock

    def _forget(self) -> None:
        self._level: bool | None = None
        self._settled = Value(None, "missing")
        self._changed_s = -math.inf
        self._restless_s = math.inf  # since when no level has lasted

    def _value(self, pin: Pin) -> Value:
        level, now_s = bool(pin.state), self._clock.now()
        if self._level is not None and level != self._level:
            self._changed_s = now_s
            self._restless_s = min(self._restless_s, now_s)
        self._level = level
        if now_s - self._changed_s >= self._debounce_s - 1e-9:
            self._settled, self._restless_s = Value(float(level != self._active_low)), math.inf
        elif now_s - self._restless_s > CHATTER_S + 3 * self._debounce_s:
            return Value(None, "bad", "the contact chatters")
        return self._settled


class PulseRate(Input):
    """Whole periods between rising edges, as the kernel timed them. A count in 0.1 s would be 20 % out."""

    def __init__(self, settings: PulseSettings, bus: GpioBus) -> None:
        super().__init__(bus, settings.pin, "hz", settings.pull)
        self._settings = settings

    def _forget(self) -> None:
        self._rises: deque[float] = deque()
        self._fell_s = -math.inf
        self._bounces = 0
        self._latest: tuple[float, float | None] | None = None  # the last rise, and the rate up to it
        self._seen: tuple[float, float | None] | None = None
        self._seen_s: float | None = None
        self._stopped = False

    def _claim(self, pin: Pin) -> None:
        super()._claim(pin)
        pin.edges = "both"
        pin.when_changed = self._edge

    def _edge(self, time_s: float, level: int) -> None:
        """On lgpio's thread. It hands its result over in one assignment."""
        if not level:
            self._fell_s = time_s
            return
        if 0 <= time_s - self._fell_s < self._settings.debounce_s:
            self._bounces += 1
            return
        self._bounces = 0
        rises = self._rises
        if rises and not 0 < time_s - rises[-1] <= self._settings.timeout_s:
            rises.clear()
        rises.append(time_s)
        while len(rises) > 2 and time_s - rises[1] >= self._settings.window_s - 1e-9:
            rises.popleft()
        self._latest = time_s, (len(rises) - 1) / (time_s - rises[0]) if len(rises) > 1 else None

    def _value(self, pin: Pin) -> Value:
        # Silence is timed from when an edge was noticed: the edges' own clock differs between kernels.
        now_s = self._bus.ticks()
        if self._seen_s is not None and now_s < self._seen_s:  # another rig has taken over
            self._forget()
        latest = self._latest
        if self._seen_s is None or latest is not self._seen:
            self._seen, self._seen_s = latest, now_s
        if self._bounces > MOST_BOUNCES:
            return Value(None, "bad", "the pulses are shorter than `debounce_s`")
        silence_s = now_s - self._seen_s
        if silence_s >= self._settings.timeout_s:
            self._stopped = True
            return Value(0.0)
        if latest is None or latest[1] is None:
            return Value(0.0) if self._stopped else Value(None, "missing", "measuring")
        # The period that is now running is at least as long as the silence.
        overdue_s = silence_s - EDGE_DELAY_S
        return Value(1 / overdue_s if overdue_s * latest[1] > 1 else latest[1])
