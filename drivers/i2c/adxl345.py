"""The ADXL345 accelerometer, streamed through its FIFO."""

import struct
from collections.abc import Collection, Mapping, Sequence

from drivers.device import Clock, DeviceError, Read, Value
from drivers.i2c.bus import I2cBus, Sensor
from drivers.i2c.settings import Adxl345Settings
from drivers.i2c.vibration import acceleration_rms, velocity_rms

IDENTITY, RATE, POWER, FORMAT, DATA, FIFO = 0x00, 0x2C, 0x2D, 0x31, 0x32, 0x38
RATE_CODES = {100: 0x0A, 200: 0x0B, 400: 0x0C, 800: 0x0D}
MEASURE, FULL_RESOLUTION_16_G, BYPASS, STREAM, OVERRUN = 0x08, 0x0B, 0x00, 0x80, 0x01
DEPTH = 32
FULL_SCALE = 4096
COUNT_M_S2 = 0.0039 * 9.80665
STALLED_S = 0.25
POINTS = ("acceleration_m_s2", "velocity_mm_s")


class Adxl345(Sensor):
    def __init__(self, settings: Adxl345Settings, bus: I2cBus, clock: Clock) -> None:
        super().__init__(bus, settings.address)
        self._settings = settings
        self._clock = clock
        self._running = False
        self._sampled_s = 0.0
        self._window: list[tuple[int, ...]] = []
        self._result: Mapping[str, Value] = {}

    def reads(self, points: Collection[str]) -> Sequence[Read]:
        period_s = DEPTH / 4 / self._settings.rate_hz  # leaves three periods for the other chips
        return [Read(POINTS, period_s, self._fetch)] if set(points) & set(POINTS) else []

    def _fetch(self) -> Mapping[str, Value]:
        running, self._running = self._running, False  # any failure leaves a gap, so start again after it
        if running:
            self._collect()
        else:
            self._start(Value(None, "missing", "measuring"))
        self._running = True
        return self._result

    def _start(self, meanwhile: Value) -> None:
        if self._read(IDENTITY, 1) != b"\xe5":
            raise DeviceError(f"the chip at 0x{self._address:02X} is not an ADXL345")
        for register, byte in (
            (FIFO, BYPASS),  # empties it
            (RATE, RATE_CODES[self._settings.rate_hz]),
            (FORMAT, FULL_RESOLUTION_16_G),
            (FIFO, STREAM),
            (POWER, MEASURE),
        ):
            self._bus.transfer(self._address, bytes([register, byte]))
        self._read(DATA, 6)  # clears the overrun flag
        self._sampled_s = self._clock.now()
        self._discard(meanwhile)

    def _collect(self) -> None:
        rate, power, _, _, flags, data_format = self._read(RATE, 6)
        mode, status = self._read(FIFO, 2)
        expected = RATE_CODES[self._settings.rate_hz], MEASURE, FULL_RESOLUTION_16_G, STREAM
        if (rate, power, data_format, mode) != expected:
            self._start(Value(None, "bad", "the chip was reset"))
            return
        waiting = status & 0x3F
        if waiting > DEPTH + 1:  # the output registers hold one more
            raise DeviceError(f"the ADXL345 claims {waiting} samples, which it cannot hold")
        if waiting:
            self._sampled_s = self._clock.now()
        elif self._clock.now() - self._sampled_s > STALLED_S:
            raise DeviceError("the ADXL345 has stopped sampling")
        samples = [struct.unpack("<3h", self._read(DATA, 6)) for _ in range(waiting)]
        if flags & OVERRUN or waiting >= DEPTH:
            # A gap would be integrated into a velocity that never was.
            self._discard(Value(None, "bad", "FIFO overrun: the bus is too busy for `rate_hz`"))
            return
        self._window += samples
        if len(self._window) >= self._settings.window_s * self._settings.rate_hz:
            self._evaluate()

    def _evaluate(self) -> None:
        axes = list(zip(*self._window, strict=True))
        if any(max(axis) >= FULL_SCALE - 1 or min(axis) <= -FULL_SCALE for axis in axes):
            self._discard(Value(None, "bad", "beyond the chip's 16 g"))
            return
        velocity = max(velocity_rms(axis, self._settings.rate_hz, self._settings.low_hz) for axis in axes)
        self._result = {
            "acceleration_m_s2": Value(max(map(acceleration_rms, axes)) * COUNT_M_S2),
            "velocity_mm_s": Value(velocity * COUNT_M_S2 * 1000),
        }
        self._window = []

    def _discard(self, meanwhile: Value) -> None:
        self._window = []
        self._result = dict.fromkeys(POINTS, meanwhile)
