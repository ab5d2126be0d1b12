"""An INA226 across a shunt."""

from drivers.i2c.twins.chip import ChipTwin, clip

AVERAGES = (1, 4, 16, 64, 128, 256, 512, 1024)
CONVERSIONS_US = (140, 204, 332, 588, 1100, 2116, 4156, 8244)
UNSET_V = 24.0


class Ina226Twin(ChipTwin):
    """Given a power and no current, it works the current out."""

    def __init__(self, shunt_ohm: float) -> None:
        self._shunt_ohm = shunt_ohm
        super().__init__()

    def _power_on(self) -> None:
        self._pointer = 0
        self._registers = {0: 0x4127, 0xFE: 0x5449, 0xFF: 0x2260}
        self._due_s = float("-inf")

    def _advance(self, now_s: float) -> None:
        if now_s < self._due_s or self._registers[0] & 7 != 7:
            return
        voltage_v = self._measured.get("voltage_v", UNSET_V)
        implied_a = self._measured.get("power_kw", 0.0) * 1000 / voltage_v if voltage_v else 0.0
        shunt = clip(self._measured.get("current_a", implied_a) * self._shunt_ohm / 2.5e-6, -32768, 32767)
        bus = clip(voltage_v / 1.25e-3, 0, 32767)
        current = clip(shunt * self._registers.get(5, 0) / 2048, -32768, 32767)
        self._registers |= {1: shunt & 0xFFFF, 2: bus, 3: abs(current) * bus // 20000, 4: current & 0xFFFF}
        self._start(now_s)

    def _receive(self, data: bytes, now_s: float) -> None:
        self._pointer = data[0]
        if len(data) < 3:
            return
        word = data[1] << 8 | data[2]
        if self._pointer == 5:
            self._registers[5] = word & 0x7FFF
        elif self._pointer == 0 and word & 0x8000:
            self._power_on()
        elif self._pointer == 0:
            self._registers[0] = 0x4000 | word & 0x0FFF
            self._start(now_s)

    def _answer(self, count: int) -> bytes:
        return self._registers.get(self._pointer, 0).to_bytes(2, "big")

    def _start(self, now_s: float) -> None:
        config = self._registers[0]
        pair_us = CONVERSIONS_US[config >> 6 & 7] + CONVERSIONS_US[config >> 3 & 7]
        self._due_s = now_s + AVERAGES[config >> 9 & 7] * pair_us / 1e6
