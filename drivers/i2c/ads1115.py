"""The ADS1115, one single-shot conversion per loop (TI SBAS444)."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial

from drivers.device import Clock, DeviceError, Read, Value
from drivers.i2c.bus import I2cBus, Sensor
from drivers.i2c.settings import Ads1115Settings, Channel
from drivers.loop_current import loop_value

RESULT, CONFIG = 0, 1
START = IDLE = 0x8000  # one bit: written it starts a conversion, read it says that none is running
SINGLE_SHOT, COMPARATOR_OFF = 0x0100, 0x0003
RANGES_V = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256)
RATES = (8, 16, 32, 64, 128, 250, 475, 860)
HIGHEST_MA = 22  # the range must reach into the upper failure band


class Ads1115(Sensor):
    def __init__(self, settings: Ads1115Settings, bus: I2cBus, clock: Clock) -> None:
        super().__init__(bus, settings.address)
        self._settings = settings
        self._clock = clock
        self._conversion_s = 1.1 / settings.samples_per_s + 50e-6  # its clock may be 10 % slow
        self._known_idle = False

    def reads(self, points: Collection[str]) -> Sequence[Read]:
        return [
            Read((name,), self._settings.poll_s, partial(self._fetch, name, loop, *self._setup(loop)))
            for name, loop in self._settings.channels.items()
            if name in points
        ]

    def _setup(self, loop: Channel) -> tuple[int, float]:
        """The configuration word with the finest range that fits, and the current of one count."""
        gain = max(n for n, volts in enumerate(RANGES_V) if volts >= HIGHEST_MA * loop.shunt_ohm / 1000)
        rate = RATES.index(self._settings.samples_per_s)
        config = START | (4 + loop.input) << 12 | gain << 9 | SINGLE_SHOT | rate << 5 | COMPARATOR_OFF
        return config, RANGES_V[gain] / 32768 / loop.shunt_ohm * 1000

    def _fetch(self, name: str, loop: Channel, config: int, count_ma: float) -> Mapping[str, Value]:
        if not self._known_idle:
            self._settle()
        self._known_idle = False
        self._write_word(CONFIG, config)
        self._clock.sleep(self._conversion_s)
        if self._await_idle() != config:
            raise DeviceError("the ADS1115 lost its configuration: it was reset, or another program uses it")
        counts = self._read_word(RESULT, signed=True)
        self._known_idle = True
        return {name: loop_value(counts * count_ma, loop.low, loop.high)}

    def _settle(self) -> None:
        """A busy chip ignores a start, and would then give the result of the channel it was busy with."""
        config = self._read_word(CONFIG)
        if config & IDLE:
            return
        if not config & SINGLE_SHOT:
            self._write_word(CONFIG, config | SINGLE_SHOT)  # another program left it converting for ever
        self._clock.sleep(1.1 / RATES[config >> 5 & 7])
        self._await_idle()

    def _await_idle(self) -> int:
        for _ in range(3):
            config = self._read_word(CONFIG)
            if config & IDLE:
                return config
            self._clock.sleep(self._conversion_s / 4)
        raise DeviceError("the ADS1115 does not finish its conversion")
