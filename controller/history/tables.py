"""The history as rows of CSV cells that are safe to open in a spreadsheet."""

import json
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from controller.history.queries import Reader
from controller.history.rows import POWER, Figures

FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@]")
# Where the list separator is a semicolon, a spreadsheet begins a new cell after one, whatever the quotes.
FORMULA_AFTER_BREAK = re.compile(r"(?<=[;\t\r\n])(?=[ \"]*[=+\-@])")


def as_text(text: str) -> str:
    text = FORMULA_AFTER_BREAK.sub("'", text)
    return f"'{text}" if FORMULA.match(text) else text


def _time(time_s: float) -> str:
    moment = datetime.fromtimestamp(time_s, UTC)
    digits = "milliseconds" if moment.microsecond else "seconds"
    return moment.isoformat(timespec=digits).replace("+00:00", "Z")


def period_table(
    reader: Reader, level: str, names: Sequence[str], from_s: float, to_s: float
) -> Iterator[list[str]]:
    """A column of means for each series and, in a roll-up, two of energy for each power."""
    powers = [name for name in names if name.endswith(POWER) and level != "sample"]
    energies = [
        f"{name.removesuffix(POWER)}_{sign}_kwh" for name in powers for sign in ("positive", "negative")
    ]
    yield ["time", "duration_s", "clock", *map(as_text, (*names, *energies))]
    for start_s, end_s, clock, figures in reader.periods(level, names, from_s, to_s):
        means = [f"{found.mean:.7g}" if found else "" for found in figures.values()]
        energy = [cell for name in powers for cell in _energy(figures[name])]
        yield [_time(start_s), f"{round(end_s - start_s, 3):.10g}", as_text(clock), *means, *energy]


def _energy(found: Figures | None) -> tuple[str, str]:
    return (f"{found.positive_kwh:.10g}", f"{found.negative_kwh:.10g}") if found else ("", "")


def record_table(reader: Reader, from_s: float, to_s: float) -> Iterator[list[str]]:
    yield ["time", "clock", "kind", "severity", "asset", "code", "text", "who", "values"]
    for record in reader.records(from_s, to_s):
        texts = (record.clock, record.kind, record.severity, record.asset, record.code, record.text)
        values = json.dumps(record.values, ensure_ascii=False)
        yield [_time(record.time_s), *map(as_text, (*texts, record.who or "", values))]
