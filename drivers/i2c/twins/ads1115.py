"""An ADS1115 with a transmitter and a shunt on each input in use."""

from collections.abc import Mapping

from drivers.i2c.settings import Channel
from drivers.i2c.twins.chip import ChipTwin, clip
from drivers.loop_current import loop_current_ma

RANGES_V = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256)
RATES = (8, 16, 32, 64, 128, 250, 475, 860)
PAIRS = ((0, 1), (0, 3), (1, 3), (2, 3), (0, None), (1, None), (2, None), (3, None))
SLOW = 1.08  # a chip near the slow end of its tolerance
FAULT_MA = {"broken-wire": 0.0, "short-circuit": 30.0}


class Ads1115Twin(ChipTwin):
    def __init__(self, channels: Mapping[str, Channel]) -> None:
        self._loops: dict[int | None, tuple[str, Channel]] = {
            loop.input: (name, loop) for name, loop in channels.items()
        }
        super().__init__()

    def _power_on(self) -> None:
        self._pointer = 0
        self._registers = [0, 0x0583, 0x8000, 0x7FFF]
        self._converting: tuple[int, float] | None = None  # with which configuration, and until when

    def _advance(self, now_s: float) -> None:
        while self._converting and now_s >= self._converting[1]:
            config, done_s = self._converting
            plus, minus = PAIRS[config >> 12 & 7]
            share = (self._volts(plus) - self._volts(minus)) / RANGES_V[config >> 9 & 7]
            self._registers[0] = clip(share * 32768, -32768, 32767) & 0xFFFF
            self._converting = None
            if not self._registers[1] & 0x0100:  # continuous
                self._start(done_s if config != self._registers[1] else now_s)

    def _receive(self, data: bytes, now_s: float) -> None:
        self._pointer = data[0] & 3
        if len(data) < 3 or self._pointer == 0:
            return
        word = data[1] << 8 | data[2]
        self._registers[self._pointer] = word & 0x7FFF if self._pointer == 1 else word
        if self._pointer == 1 and not self._converting and (word & 0x8000 or not word & 0x0100):
            self._start(now_s)

    def _answer(self, count: int) -> bytes:
        idle = 0x8000 if self._pointer == 1 and not self._converting else 0
        return (self._registers[self._pointer] | idle).to_bytes(2, "big")

    def _start(self, now_s: float) -> None:
        config = self._registers[1]
        self._converting = config, now_s + SLOW / RATES[config >> 5 & 7]

    def _volts(self, terminal: int | None) -> float:
        if terminal not in self._loops:
            return 0.0
        name, loop = self._loops[terminal]
        current_ma = loop_current_ma(self._measured.get(name, loop.low), loop.low, loop.high)
        if self.faults:
            for fault, forced_ma in FAULT_MA.items():
                if fault in self.faults or f"{fault}:{name}" in self.faults:
                    current_ma = forced_ma
        return current_ma * loop.shunt_ohm / 1000
