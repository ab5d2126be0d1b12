"""Finds a load file's header, its time and demand columns, and its unit."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest

from hil.studies.inputs.numbers import BLANKS, LOOKS_NUMERIC
from hil.studies.inputs.stamps import is_stamp
from hil.studies.inputs.table import SAMPLE_ROWS, Row, Table, quoted

UNITS = {"w": "W", "kw": "kW", "mw": "MW", "wh": "Wh", "kwh": "kWh", "mwh": "MWh"}
UNITS |= {"watt": "W", "watts": "W", "vatios": "W", "kilowatt": "kW", "kilowatts": "kW", "kilovatios": "kW"}
UNITS |= {"megawatt": "MW", "megawatts": "MW", "megavatios": "MW"}
LOAD_WORDS = {"load", "loads", "demand", "consumption", "usage", "carga", "demanda", "consumo"}
POWER_WORDS = {"power", "energy", "value", "potencia", "energia", "valor", *UNITS}
HOUR_WORDS = {"hour", "hours", "hr", "h", "hora", "horas"}
DATE_WORDS = {"date", "fecha"}
TIME_WORDS = {"time", "datetime", "timestamp", "tiempo", "utc", "unix", "epoch", *DATE_WORDS, *HOUR_WORDS}
CALENDAR_WORDS = {"month", "day", "minute", "mes", "dia", "minuto"}
# Other units, and other things that are measured in watts.
FOREIGN_WORDS = {
    "va",
    "kva",
    "mva",
    "var",
    "kvar",
    "kvarh",
    "gw",
    "gwh",
    "amps",
    "pu",
    "percent",
    "pct",
    "factor",
}
FOREIGN_WORDS |= {"reactive", "reactiva", "m", "irradiance"}
SOURCE_WORDS = {"pv", "solar", "wind", "generation", "battery", "viento", "eolica", "generacion", "bateria"}
WEATHER_WORDS = {"temp", "temperature", "temperatura", "ghi", "speed", "flow", "discharge", "caudal"}
EXAMPLE = "use two columns named time and load_kw"


@dataclass(frozen=True)
class Layout:
    rows: list[Row]  # the data
    names: list[str]  # by column; empty where there is no header
    times: list[int]  # the columns that together give a row's time; none if it has none
    demand: int
    unit: str | None


def words(name: str) -> set[str]:
    """The words of a column's name, whatever their case, accents and joints."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().replace("%", " percent ")
    plain = re.sub(r"(?i)\b(kw|w|mw)[ .*-]h\b", r"\1h", plain)
    spaced = re.sub(r"(?<=[a-z]{2})(?=kW|[A-Z])(?<!k)", " ", plain)
    return set(re.findall(r"[a-z]+", spaced.lower()))


def find_layout(table: Table, notices: list[str]) -> Layout:
    shape = _usual_shape(table)
    titles, header, rows = _split(table, shape)
    names = [header.cell(index) if header else "" for index in range(len(shape))]
    if header and len(rows) > 1 and _is_unit_row(rows[0]):
        names = [f"{name} {rows[0].cell(index)}".strip() for index, name in enumerate(names)]
        rows = rows[1:]
    width = header.width if header else len(shape)
    for row in rows:
        if len(row.cells) > width and row.width > width:
            cause = f"the row {quoted(table.delimiter.join(row.cells))} has {row.width} fields, not {width}"
            raise table.error(row.line, cause, "name every column, and use semicolons with decimal commas")

    line = (header or rows[0]).line
    numeric = [index for index, kind in enumerate(shape) if kind == "number"]
    clocks = [index for index in numeric if _names_time(names[index])]
    if not header and len(numeric) == 2 and "stamp" not in shape:
        clocks = numeric[:1]
    demand = _demand_column(table, line, names, [index for index in numeric if index not in clocks], notices)
    times = _time_columns(table, line, rows[0], shape, names, clocks)
    return Layout(rows, names, times, demand, _unit(table, line, names[demand], titles))


def _kind(cell: str) -> str:
    if cell.lower() in BLANKS:
        return "blank"
    return "stamp" if is_stamp(cell) else "number" if LOOKS_NUMERIC.fullmatch(cell) else "text"


def _shape(row: Row) -> list[str]:
    return [_kind(row.cell(index)) for index in range(row.width)]


def _usual_shape(table: Table) -> list[str]:
    """What each column mostly holds."""
    sample = table.rows[:: max(1, len(table.rows) // SAMPLE_ROWS)]
    shapes = [shape for shape in map(_shape, sample) if {"number", "stamp"} & set(shape)]
    usual = []
    for kinds in zip_longest(*shapes, fillvalue="blank"):
        counts = Counter(kind for kind in kinds if kind != "blank")
        usual.append(counts.most_common(1)[0][0] if 5 * counts.total() > len(shapes) else "blank")
    while usual and usual[-1] == "blank":
        usual.pop()
    if "number" not in usual:
        row = table.rows[min(1, len(table.rows) - 1)]
        cause = f"there are no plain numbers in rows such as {quoted(table.delimiter.join(row.cells))}"
        raise table.error(row.line, cause, EXAMPLE)
    return usual


def _split(table: Table, shape: list[str]) -> tuple[list[Row], Row | None, list[Row]]:
    """Titles, header and data. A doubtful row counts as data, where it is checked and not skipped."""
    key = shape.index("stamp" if "stamp" in shape else "number")
    least = min(2, len(shape))

    def is_data(row: Row) -> bool:
        if len(shape) == 1 and row.cell(0).lower() in BLANKS:
            return True
        return len(row.cells) >= least and _kind(row.cell(key)) == shape[key]

    first = next((index for index, row in enumerate(table.rows) if is_data(row)), 0)
    wide = [index for index in range(first) if table.rows[index].width >= least]
    textual = [index for index in wide if not {"number", "stamp"} & set(_shape(table.rows[index]))]
    known = LOAD_WORDS | POWER_WORDS | TIME_WORDS
    named = [index for index in textual if words(" ".join(table.rows[index].cells)) & known]
    if len(named) > 1 and _is_unit_row(table.rows[named[-1]]) and named[-2] == named[-1] - 1:
        named.pop()
    if not textual:
        first = first - 1 if first - 1 in wide else first
        return table.rows[:first], None, table.rows[first:]
    index = (named or textual)[-1]
    return table.rows[:index], table.rows[index], table.rows[index + 1 :]


def _is_unit_row(row: Row) -> bool:
    kinds = set(_shape(row))
    if kinds & {"number", "stamp"} or words(row.cell(0)) & TIME_WORDS:
        return False
    dashes = kinds == {"blank"} and row.width > 1
    return dashes or any(cell.strip(" []()").lower() in UNITS for cell in row.cells)


def _names_time(name: str) -> bool:
    return bool(words(name) & (TIME_WORDS | CALENDAR_WORDS)) and not words(name) & (LOAD_WORDS | POWER_WORDS)


def _demand_column(table: Table, line: int, names: list[str], numeric: list[int], notices: list[str]) -> int:
    usable = [index for index in numeric if not words(names[index]) & FOREIGN_WORDS]
    found = (
        [index for index in usable if words(names[index]) & LOAD_WORDS]
        or [i for i in usable if words(names[i]) & POWER_WORDS and not words(names[i]) & SOURCE_WORDS]
        or [index for index in usable if not names[index]]
    )
    if not found and len(names) == 1 and usable and not words(names[0]) & (SOURCE_WORDS | WEATHER_WORDS):
        notices.append(f"The only column, under {quoted(names[0])}, is taken as the demand.")
        found = usable
    listed = ", ".join(quoted(names[index] or f"column {index + 1}") for index in (found or numeric)[:8])
    if not found:
        cause = f"no column is named as demand in W, kW or MW (found: {listed or 'only times'})"
        raise table.error(line, cause, "name the column load_kw; weather goes to --weather")
    if len(found) > 1:
        raise table.error(line, f"several columns could be the demand ({listed})", EXAMPLE)
    if len(numeric) > 1:
        notices.append(f"The demand is read from the column {listed}, and the other numbers are ignored.")
    return found[0]


def _time_columns(
    table: Table, line: int, first: Row, shape: list[str], names: list[str], clocks: list[int]
) -> list[int]:
    stamps = [index for index, kind in enumerate(shape) if kind == "stamp"]
    if whole := [i for i in stamps if re.search(r"\d[-/. ]\w.*\d:\d|\dT\d", first.cell(i))]:
        return whole[:1]
    for index, kind in enumerate(shape):  # dates that cannot be read must not pass for no dates
        if kind == "text" and (_names_time(names[index]) or (not stamps and not names[index])):
            return [index]
    times = [index for index in stamps if ":" in first.cell(index)][:1]
    dates = [index for index in stamps if ":" not in first.cell(index)][:1]
    dates = dates or [index for index in clocks if words(names[index]) & DATE_WORDS][:1]
    numbers = [index for index in clocks if index not in dates]
    if not (dates and times) and (
        len(numbers) + len(times) > 1 or any(words(names[index]) & CALENDAR_WORDS for index in numbers)
    ):
        raise table.error(line, "the time is split over columns of numbers", EXAMPLE)
    return dates + (times or numbers)


def _unit(table: Table, line: int, name: str, titles: list[Row]) -> str | None:
    units = {UNITS[word] for word in words(name) if word in UNITS}
    bracket = re.search(r"[(\[]\s*(\S{1,4})\s*[)\]]", name)
    if len(units) > 1 or (bracket and not units):
        raise table.error(line, f"the unit of {quoted(name)} is not one of W, kW and MW", EXAMPLE)
    if not units:  # "Demand in W" or "Unit: W" above the header, but not "A 2 MW plant"
        above = " ".join(cell for row in titles for cell in row.cells) + " ".join(
            re.findall("#.*", table.head)
        )
        stated = re.findall(r"(?i)(?:[(\[_]|\b(?:in|en|units?|unidad(?:es)?)\b[\s:=]+)([a-z]+)\b", above)
        units = {UNITS[word.lower()] for word in stated if word.lower() in UNITS}
    return units.pop() if len(units) == 1 else None
