"""An I2C bus, opened on use, and what the drivers of its chips share."""

import errno
from collections.abc import Callable
from typing import Protocol

from drivers.device import DeviceError, LinkError

# Failures of one transfer. Any other is the bus's own.
CHIP_FAILURES = {
    errno.EREMOTEIO: "does not acknowledge: check its supply, wiring and address",
    errno.ENXIO: "does not acknowledge: check its supply, wiring and address",
    errno.EIO: "broke off a transfer: check the cable's length and the pull-up resistors",
    errno.EBUSY: "is held by a kernel driver: remove its overlay from config.txt",
}
BUS_HINTS = {
    errno.ENOENT: "it does not exist",
    errno.EACCES: "no permission: add the user to the i2c group",
    errno.ETIMEDOUT: "it timed out: SDA or SCL may be held low",
}


class Port(Protocol):
    def transfer(self, address: int, data: bytes, count: int) -> bytes:
        """Writes, then reads after a repeated start. Raises OSError as the kernel does."""

    def close(self) -> None: ...


class KernelPort:
    """Plain transfers only: the SMBus word calls send the low byte first, which these chips do not."""

    def __init__(self, number: int) -> None:
        import smbus2

        self._message = smbus2.i2c_msg
        self._bus = smbus2.SMBus()
        try:
            self._bus.open(number)
        except OSError:
            self._bus.close()
            raise

    def transfer(self, address: int, data: bytes, count: int) -> bytes:
        writes = [self._message.write(address, data)] if data else []
        reads = [self._message.read(address, count)] if count else []
        self._bus.i2c_rdwr(*writes, *reads)
        return bytes(reads[0]) if reads else b""

    def close(self) -> None:
        self._bus.close()


class I2cBus:
    def __init__(self, name: str, open_port: Callable[[], Port]) -> None:
        self._name = name
        self._open_port = open_port
        self._port: Port | None = None

    def transfer(self, address: int, data: bytes, count: int = 0) -> bytes:
        try:
            if self._port is None:
                self._port = self._open_port()
            reply = self._port.transfer(address, data, count)
        except OSError as error:
            code = error.errno or 0
            if self._port is not None and code in CHIP_FAILURES:
                raise DeviceError(f"the chip at 0x{address:02X} {CHIP_FAILURES[code]}") from error
            self.close()
            cause = BUS_HINTS.get(code) or error.strerror or str(error)
            raise LinkError(f"cannot use {self._name}: {cause}") from error
        if len(reply) != count:
            raise DeviceError(f"the chip at 0x{address:02X} gave {len(reply)} bytes instead of {count}")
        return reply

    def close(self) -> None:
        port, self._port = self._port, None
        if port is not None:
            port.close()


class Sensor:
    """A chip with registers, and nothing for the controller to set."""

    def __init__(self, bus: I2cBus, address: int) -> None:
        self._bus = bus
        self._address = address

    def write(self, point: str, value: float) -> None:
        raise DeviceError(f"{point} can only be read")

    def _read(self, register: int, count: int) -> bytes:
        return self._bus.transfer(self._address, bytes([register]), count)

    def _read_word(self, register: int, signed: bool = False) -> int:
        return int.from_bytes(self._read(register, 2), "big", signed=signed)

    def _write_word(self, register: int, word: int) -> None:
        self._bus.transfer(self._address, bytes([register, word >> 8, word & 0xFF]))
