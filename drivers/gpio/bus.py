"""The pins of one gpiozero factory.

Drivers use gpiozero's pins, not its devices: those drive a pin when they are made and release it when they
are closed, and both would move an output.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from drivers.device import DeviceError, LinkError

Factory = Any  # gpiozero has no type hints. Ours add `FAILURES`, the exceptions of the library beneath
Pin = Any


def real_pins() -> Factory:
    """lgpio or nothing. gpiozero's own choice would fall back to other libraries, or obey the environment."""
    try:
        from drivers.gpio.lgpio_pins import SteadyFactory
    except ImportError as error:
        raise LinkError(f"cannot use the pins: {error}. Install python3-lgpio") from error
    except OSError as error:
        raise LinkError(f"cannot use the pins: {error}. lgpio needs a writable working directory") from error
    try:
        return SteadyFactory()
    except SteadyFactory.FAILURES as error:
        raise LinkError(f"cannot use the pins: {error}. Is this a Pi, and the user in group gpio?") from error


class GpioBus:
    def __init__(self, open_factory: Callable[[], Factory]) -> None:
        self._open_factory = open_factory
        self._factory: Factory = None
        self._pins: dict[int, Pin] = {}
        self.failures: tuple[type[Exception], ...] = ()
        with suppress(LinkError):  # the slow part is best done before the loop runs. Each use tries again
            self._open()

    def pin(self, number: int, claim: Callable[[Pin], None]) -> Pin:
        """The pin, which `claim` sets up if this is its first use."""
        pin = self._pins.get(number)
        if pin is None:
            pin = self._open().pin(number)
            claim(pin)
            self._pins[number] = pin
        return pin

    def claimed(self, number: int) -> Pin | None:
        self._open()
        return self._pins.get(number)

    def ticks(self) -> float:
        """Seconds on the clock of the edges' source."""
        return float(self._open().ticks())

    def close(self) -> None:
        factory, self._factory, self._pins = self._factory, None, {}
        if factory is not None:
            with suppress(*self.failures):  # the kernel frees whatever is left when the process ends
                factory.close()

    def _open(self) -> Factory:
        if self._factory is None:
            self._factory = self._open_factory()
            self.failures = getattr(self._factory, "FAILURES", ())
        return self._factory


def refused(number: int, error: Exception) -> DeviceError:
    return DeviceError(f"cannot use GPIO{number}: {error}. Does another program or an overlay hold it?")
