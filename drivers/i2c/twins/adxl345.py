"""An ADXL345 on a machine that shakes along X once a turn, with gravity along Z."""

import math
import struct
from collections import deque

from drivers.i2c.twins.chip import ChipTwin, clip

SHAKE_RAD_S = 2 * math.pi * 24.3  # a four-pole motor on 50 Hz
G_M_S2 = 9.80665


class Adxl345Twin(ChipTwin):
    """Given both a velocity and an acceleration, it follows the velocity."""

    def _power_on(self) -> None:
        self._pointer = 0
        self._registers = bytearray(64)
        self._registers[0x00], self._registers[0x2C] = 0xE5, 0x0A
        self._fifo: deque[bytes] = deque(maxlen=32)
        self._due_s = math.inf

    def _advance(self, now_s: float) -> None:
        if now_s < self._due_s:
            return
        period_s = 2.0 ** (15 - (self._registers[0x2C] & 15)) / 3200
        due = int((now_s - self._due_s) / period_s) + 1
        streaming = self._registers[0x38] >> 6 == 2
        if streaming and len(self._fifo) + due > 32:
            self._registers[0x30] |= 1
        for index in range(max(0, due - 32), due):
            sample = self._sample(self._due_s + index * period_s)
            if streaming:
                self._fifo.append(sample)
            else:
                self._registers[0x32:0x38] = sample
        self._due_s += due * period_s

    def _sample(self, time_s: float) -> bytes:
        rms_m_s2 = self._measured.get("acceleration_m_s2", 0.0)
        if "velocity_mm_s" in self._measured:
            rms_m_s2 = self._measured["velocity_mm_s"] / 1000 * SHAKE_RAD_S
        full_resolution, widening = self._registers[0x31] & 8, 1 << (self._registers[0x31] & 3)
        count_g, limit = (0.0039, 512 * widening) if full_resolution else (0.0039 * widening, 512)
        x_g = math.sqrt(2) * rms_m_s2 / G_M_S2 * math.sin(SHAKE_RAD_S * time_s)
        return struct.pack("<3h", clip(x_g / count_g, -limit, limit - 1), 0, round(1 / count_g))

    def _receive(self, data: bytes, now_s: float) -> None:
        self._pointer = data[0] & 63
        for register, byte in enumerate(data[1:], self._pointer):
            if register in (0x2C, 0x2D, 0x2E, 0x2F, 0x31, 0x38):
                self._registers[register] = byte
            if register == 0x2D:
                self._due_s = now_s + 0.0011 if byte & 8 else math.inf
            if register == 0x38 and byte >> 6 == 0:
                self._fifo.clear()

    def _answer(self, count: int) -> bytes:
        takes_sample = self._pointer < 0x38 and self._pointer + count > 0x32
        if takes_sample and self._fifo:  # even one byte of it: the rest is then lost
            self._registers[0x32:0x38] = self._fifo.popleft()
        self._registers[0x39] = len(self._fifo)
        reply = bytes(self._registers[self._pointer : self._pointer + count])
        if takes_sample:
            self._registers[0x30] &= 0xFE
        return reply
