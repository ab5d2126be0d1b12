"""An MCP4725, new from the factory: it wakes at half scale."""

from drivers.i2c.twins.chip import ChipTwin

EEPROM_BUSY_S = 0.025


class Mcp4725Twin(ChipTwin):
    def __init__(self) -> None:
        self.eeprom_writes = 0
        self._stored = (0, 0x800)  # power-down bits and code
        super().__init__()

    def get(self, point: str) -> float | None:
        power_down, code = self._output
        return 0.0 if power_down else code / 4095

    def _power_on(self) -> None:
        self._output = self._stored
        self._busy_until_s: float | None = None

    def _advance(self, now_s: float) -> None:
        if self._busy_until_s is not None and now_s >= self._busy_until_s:
            self._busy_until_s = None

    def _receive(self, data: bytes, now_s: float) -> None:
        if self._busy_until_s is not None or "frozen" in self.faults:
            return  # acknowledged all the same
        command = data[0] >> 5
        if command < 2 and len(data) >= 2:
            self._output = data[0] >> 4 & 3, (data[0] & 15) << 8 | data[1]
        elif command in (2, 3) and len(data) >= 3:
            self._output = data[0] >> 1 & 3, data[1] << 4 | data[2] >> 4
            if command == 3:
                self._stored = self._output
                self._busy_until_s = now_s + EEPROM_BUSY_S
                self.eeprom_writes += 1

    def _answer(self, count: int) -> bytes:
        (power_down, code), (stored_down, stored) = self._output, self._stored
        status = (0x80 if self._busy_until_s is None else 0) | 0x40 | power_down << 1
        return bytes([status, code >> 4, (code & 15) << 4, stored_down << 5 | stored >> 8, stored & 0xFF])
