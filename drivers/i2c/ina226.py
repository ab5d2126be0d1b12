"""The INA226 voltage and current monitor (TI SBOS547)."""

from collections.abc import Collection, Mapping, Sequence

from drivers.device import Clock, DeviceError, Read, Value
from drivers.i2c.bus import I2cBus, Sensor
from drivers.i2c.settings import Ina226Settings

CONFIG, BUS_VOLTAGE, CURRENT, CALIBRATION, MAKER, DIE = 0, 2, 4, 5, 0xFE, 0xFF
MEAN_OF_16 = 0x4527  # continuous, 1.1 ms each for shunt and bus
CYCLE_S = 16 * 2.2e-3 * 1.1
# 0.00512 / (current step × shunt). With this value a step of current is a step of shunt voltage, so no
# shunt loses range or resolution.
UNIT_CALIBRATION = 2048
SHUNT_STEP_V, BUS_STEP_V, HIGHEST_V = 2.5e-6, 1.25e-3, 36


class Ina226(Sensor):
    def __init__(self, settings: Ina226Settings, bus: I2cBus, clock: Clock) -> None:
        super().__init__(bus, settings.address)
        self._settings = settings
        self._clock = clock
        self._configured = False

    def reads(self, points: Collection[str]) -> Sequence[Read]:
        given = tuple(self._settings.points())
        return [Read(given, self._settings.poll_s, self._fetch)] if set(points) & set(given) else []

    def _fetch(self) -> Mapping[str, Value]:
        counts = self._measure() if self._configured else None
        note = ""
        if counts is None:
            note = "the chip was reset, and is calibrated again" if self._configured else ""
            self._configure()
            counts = self._measure()
        if counts is None:
            self._configured = False
            raise DeviceError("the INA226 does not keep its calibration")
        voltage = Value(counts[0] * BUS_STEP_V, note=note)
        if counts[0] * BUS_STEP_V > HIGHEST_V:
            voltage = Value(None, "bad", f"above the chip's {HIGHEST_V} V")
        current = Value(counts[1] * SHUNT_STEP_V / self._settings.shunt_ohm, note=note)
        if abs(counts[1]) >= 32767:
            current = Value(None, "bad", "beyond the range of the shunt, or a sense wire is open")
        if voltage.number is None or current.number is None:
            power = voltage if voltage.number is None else current
        else:
            power = Value(voltage.number * current.number / 1000, note=note)  # its own register has no sign
        return {"voltage_v": voltage, "current_a": current, "power_kw": power}

    def _measure(self) -> tuple[int, int] | None:
        """None after a reset, which makes the current read 0. Checked last, to catch one in between."""
        counts = self._read_word(BUS_VOLTAGE), self._read_word(CURRENT, signed=True)
        return counts if self._read_word(CALIBRATION) == UNIT_CALIBRATION else None

    def _configure(self) -> None:
        self._configured = False
        if self._read_word(MAKER) != 0x5449 or self._read_word(DIE) >> 4 != 0x226:
            raise DeviceError(f"the chip at 0x{self._address:02X} is not an INA226")
        self._write_word(CALIBRATION, UNIT_CALIBRATION)
        self._write_word(CONFIG, MEAN_OF_16)
        self._clock.sleep(CYCLE_S)
        self._configured = True
