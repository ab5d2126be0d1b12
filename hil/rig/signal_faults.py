"""Faults between a device and the plant: a sensor that lies, or an actuator that does not listen."""

from controller.site.fields import Input
from controller.site.schema import Site

INPUT_FAULTS = ("frozen", "reversed", "out-of-range", "stuck-on", "stuck-off")
OUTPUT_FAULTS = ("frozen", "reversed", "stuck-on", "stuck-off")


class SignalFaults:
    def __init__(self, site: Site) -> None:
        self.inputs = site.inputs()
        self.faults: dict[str, set[str]] = {}
        self.held: dict[str, float] = {}

    def of(self, signal: str) -> set[str]:
        return self.faults.setdefault(signal, set())

    def spoil_readings(self, values: dict[str, float]) -> None:
        for signal in self.faults:
            if signal in self.inputs:
                values[signal] = self._spoilt(signal, values[signal], self.inputs[signal])

    def spoil_commands(self, commands: dict[str, float]) -> None:
        for signal in self.faults:
            if signal in commands:
                commands[signal] = self._spoilt(signal, commands[signal], Input(signal))

    def _spoilt(self, signal: str, value: float, span: Input) -> float:
        faults = self.faults[signal]
        if "frozen" in faults:
            return self.held.setdefault(signal, value)
        self.held.pop(signal, None)
        if "reversed" in faults:
            # A clamp turned round changes the sign; a transmitter or contact turned round swaps its ends.
            return -value if signal.endswith(("_kw", "_kvar")) else span.low + span.high - value
        if "out-of-range" in faults:
            return 2 * span.high - span.low
        if "stuck-on" in faults:
            return span.high - 0.05 * (span.high - span.low) if span.high != 1 else 1.0
        return 0.0 if "stuck-off" in faults else value
