"""What the twins of all chips share. They take no constant from the drivers, so as to check them."""

import errno
import threading
from abc import ABC, abstractmethod


def clip(value: float, low: int, high: int) -> int:
    return round(min(max(value, low), high))


class ChipTwin(ABC):
    """Its timers run on the times of the transfers: the bus's clock need not be the plant's."""

    def __init__(self) -> None:
        self.faults: set[str] = set()
        self._measured: dict[str, float] = {}
        self._was_reset = False
        self._lock = threading.Lock()  # a served twin is ticked on one thread and addressed on another
        self._power_on()

    def set(self, point: str, value: float) -> None:
        if "frozen" not in self.faults or point not in self._measured:
            self._measured[point] = value

    def get(self, point: str) -> float | None:
        return None

    def tick(self, now_s: float) -> None:
        if self._was_reset != ("reset" in self.faults):
            with self._lock:
                self._follow_reset()

    def transfer(self, data: bytes, count: int, now_s: float) -> bytes:
        if "silent" in self.faults:
            raise OSError(errno.EREMOTEIO, "no acknowledge")
        with self._lock:
            self._follow_reset()
            self._advance(now_s)
            if data:
                self._receive(data, now_s)
            return self._answer(count)[:count].ljust(count, b"\xff") if count else b""

    def _follow_reset(self) -> None:
        """The fault is one dip of the supply, at the moment when it appears."""
        reset = "reset" in self.faults
        if reset and not self._was_reset:
            self._power_on()
        self._was_reset = reset

    @abstractmethod
    def _power_on(self) -> None: ...

    @abstractmethod
    def _advance(self, now_s: float) -> None: ...

    @abstractmethod
    def _receive(self, data: bytes, now_s: float) -> None: ...

    @abstractmethod
    def _answer(self, count: int) -> bytes: ...
