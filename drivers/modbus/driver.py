"""The driver of every Modbus device: it does what the profile says."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial

from drivers.device import DeviceError, Read, Value
from drivers.modbus import codec
from drivers.modbus.blocks import Block, Cell, plan_blocks
from drivers.modbus.client import Client
from drivers.modbus.profile import Entry, Write
from drivers.modbus.registers import Image, Registers
from drivers.modbus.settings import ModbusDevice

ASLEEP = "asleep"


class Driver:
    def __init__(self, device: ModbusDevice, client: Client) -> None:
        self._profile = device.loaded
        self._entries = self._profile.entries
        self._poll_s = device.poll_s or self._profile.poll_s
        self._low_first = device.low_first
        self._registers = Registers(device, client)
        self._cells = {
            name: Cell(self._registers.bank(entry), entry.address, entry.size)
            for name, entry in self._entries.items()
            if entry.address is not None
        }
        self._plans: dict[tuple[str, ...], list[Block]] = {}

    def reads(self, points: Collection[str]) -> Sequence[Read]:
        readable = [name for name in self._profile.points if name in self._cells]
        reads = [
            Read(names, self._period_s(names), partial(self._read, names))
            for names in self._grouped([name for name in readable if name in points])
        ]
        alive_s = self._profile.keep_alive_s
        if alive_s and readable and all(read.period_s > alive_s for read in reads):
            reads.append(Read((), alive_s, partial(self._keep_alive, readable[0])))
        return reads

    def write(self, point: str, value: float) -> None:
        entry = self._profile.points.get(point)
        if entry is None or entry.write is None:
            raise DeviceError(f"{point} cannot be written")
        write = entry.write
        if not math.isfinite(value):
            raise DeviceError(f"{point} cannot be set to {value}")
        if value and write.requires and not self._number(write.requires):  # a stop is always tried
            raise DeviceError(f"the device does not offer {point} ({write.requires} is 0)")
        words, expected = self._encoded(point, entry, write, value)
        if write.persistent and _same(self._values((point,))[point].number, expected):
            return
        self._registers.write(entry, (*words, *write.followed_by), write.multiple)
        if write.read_back and point in self._cells and not _same(held := self._number(point), expected):
            raise DeviceError(f"{point} was set to {expected:g} and reads {held:g}; the device ignored it")

    def _encoded(self, point: str, entry: Entry, write: Write, value: float) -> tuple[Sequence[int], float]:
        """The registers to write, and what the point will then read."""
        if write.commands:
            if round(value) not in write.commands:
                raise DeviceError(f"{point} has no command for {value:g}")
            return write.commands[round(value)], round(value)
        exponent = self._number(entry.scale_factor) if entry.scale_factor else 0.0
        low, high = entry.limits or (-math.inf, math.inf)
        if low - 1e-6 <= value <= high + 1e-6 and abs(exponent) <= codec.MAX_EXPONENT:
            raw = codec.unscale(entry, value, exponent)
            is_coil = self._profile.table_of(entry) == "coil"
            if codec.fits(entry, raw) and not (is_coil and round(raw) > 1):
                words = codec.pack(entry, raw, self._low_first)
                raw = codec.unpack(entry, words, self._low_first)
                expected = codec.sentinel(entry, raw, self._profile.sentinels) or codec.decode(
                    entry, raw, exponent
                )
                if expected.number is not None:
                    return words, expected.number
        raise DeviceError(f"{point} cannot be set to {value:g}, which is out of its range")

    def _period_s(self, names: Sequence[str]) -> float:
        return max(self._poll_s, min(self._entries[name].poll_s for name in names))

    def _grouped(self, names: Sequence[str]) -> list[tuple[str, ...]]:
        """Points that share a block are read together, as are the blocks that one point needs."""
        needs = {name: set(self._needed(self._with_sleep((name,)))) for name in names}
        groups = [{name} for name in names]
        for block in plan_blocks(set().union(*needs.values()), self._profile):
            users = {name for name in names if not needs[name].isdisjoint(block.cells)}
            merged = set().union(*(group for group in groups if group & users))
            groups = [group for group in groups if not group & users] + [merged]
        return [tuple(name for name in names if name in group) for group in groups]

    def _needed(self, names: Sequence[str]) -> Iterator[Cell]:
        for name in names:
            entry, cell = self._entries[name], self._cells[name]
            yield cell
            if entry.model:
                yield Cell(cell.bank, 0, 1)  # its ID, which shows that the model is still there
            yield from self._needed([each for each in (entry.scale_factor, entry.times, entry.needs) if each])

    def _with_sleep(self, names: tuple[str, ...]) -> tuple[str, ...]:
        flag = self._profile.asleep_when
        return (*names, flag) if flag and any(self._entries[n].asleep is not None for n in names) else names

    def _keep_alive(self, name: str) -> Mapping[str, Value]:
        self._values((name,))
        return {}

    def _read(self, names: tuple[str, ...]) -> Mapping[str, Value]:
        asked = self._with_sleep(names)
        values = self._values(asked)
        if asked is not names and values[asked[-1]].number:
            return {name: _asleep(self._entries[name], values[name]) for name in names}
        return values if asked is names else {name: values[name] for name in names}

    def _number(self, name: str) -> float:
        value = self._values((name,))[name]
        if value.number is None:
            raise DeviceError(f"{name} cannot be read: {value.note}")
        return value.number

    def _values(self, names: tuple[str, ...]) -> dict[str, Value]:
        if names not in self._plans:
            self._plans[names] = plan_blocks(self._needed(names), self._profile)
        image = self._registers.fetch(self._plans[names])
        values = {name: self._value(name, image) for name in names}
        others = {
            name: other
            for name, value in values.items()
            if value.quality == "missing" and (other := self._entries[name].instead)
        }
        if others:
            found = self._values(tuple(others.values()))
            for name, other in others.items():
                if found[other].number is not None or isinstance(image[self._cells[name]], str):
                    values[name] = found[other]
        return values

    def _value(self, name: str, image: Image) -> Value:
        entry, words = self._entries[name], image[self._cells[name]]
        if isinstance(words, str):
            return Value(None, "missing", words)
        if entry.needs:
            gate = self._value(entry.needs, image)
            if gate.number is None:
                return _because(entry.needs, gate)
            if not gate.number:
                return (
                    Value(None, "missing", f"{entry.needs} is 0")
                    if entry.without is None
                    else Value(entry.without)
                )
        raw = codec.unpack(entry, words, self._low_first)
        if no_value := codec.sentinel(entry, raw, self._profile.sentinels):
            return no_value
        if not (entry.scale_factor or entry.times):
            return codec.decode(entry, raw)
        terms = []
        for other, default in ((entry.scale_factor, 0.0), (entry.times, 1.0)):
            term = self._value(other, image) if other else Value(default)
            if term.number is None:
                return _because(str(other), term)
            terms.append(term.number)
        return codec.decode(entry, raw, *terms)


def _because(other: str, value: Value) -> Value:
    return value._replace(note=f"{other}: {value.note}")


def _asleep(entry: Entry, value: Value) -> Value:
    if entry.asleep is not None:
        return Value(entry.asleep, "good", ASLEEP)
    return value._replace(note=ASLEEP)


def _same(held: float | None, expected: float) -> bool:
    return held is not None and math.isclose(held, expected, rel_tol=1e-9, abs_tol=1e-12)
