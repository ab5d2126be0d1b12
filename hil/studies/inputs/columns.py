"""Finds a table's titles, header and data, and the columns that give its times."""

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
FLOW_WORDS = {"flow", "flows", "discharge", "streamflow", "flowrate", "q", "caudal", "gasto", "debit"}
SPEED_WORDS = {"speed", "windspeed", "velocity", "velocidad", "wind", "viento", "v", "ws"}
TOTAL_WORDS = {"total", "totals", "totales", "subtotal", "sum", "suma"}
# Year, month, day, hour and minute, each in a column of its own.
DATE_PARTS = (
    {"year", "yr", "ano", "anio"},
    {"month", "mo", "mes"},
    {"day", "dy", "dia"},
    HOUR_WORDS,
    {"minute", "min", "minuto"},
)
RATE_UNIT = re.compile(r"(l|k?m|m\^?[3³]|ft\^?[3³])/(s|h|min)|cfs")


@dataclass(frozen=True)
class Columns:
    titles: list[Row]
    line: int  # of the header, or else of the first row
    names: list[str]  # empty where there is no header
    shape: list[str]  # what each column holds: number, stamp, text or blank
    rows: list[Row]  # the data
    clocks: list[int]  # columns of numbers that tell the time
    numbers: list[int]  # the other columns of numbers
    numbered: bool  # the header is an empty corner and a number, as pandas writes an unnamed series

    def listed(self, indices: list[int]) -> str:
        return ", ".join(quoted(self.names[index] or f"column {index + 1}") for index in indices[:8])


@dataclass(frozen=True)
class Layout:
    """One quantity over time."""

    subject: str  # "load" or "river", for messages
    rows: list[Row]
    names: list[str]
    times: list[int]  # the columns that together give a row's time; none if it has none
    column: int
    gapless: bool = True  # whether all of it will be used, so that a long gap anywhere is an error


def words(name: str) -> set[str]:
    """The words of a column's name, whatever their case, accents and joints."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().replace("%", " percent ")
    plain = re.sub(r"(?i)(?<![a-z])([km])[ _](wh?)(?![a-z])", r"\1\2", plain)  # "k W" is not W
    plain = re.sub(r"(?i)\b(kw|w|mw)[ .*-]h\b", r"\1h", plain)
    spaced = re.sub(r"(?<=[a-z]{2})(?=kW|[A-Z])(?<!k)", " ", plain)
    return set(re.findall(r"[a-z]+", spaced.lower()))


def find_columns(table: Table) -> Columns:
    shape = _usual_shape(table)
    numbered = _has_numbered_header(table.rows)
    titles, header, rows = ([], None, table.rows[1:]) if numbered else _split(table, shape)
    names = [header.cell(index) if header else "" for index in range(len(shape))]
    if header and len(rows) > 1 and is_unit_row(rows[0]):
        names = [f"{name} {rows[0].cell(index)}".strip() for index, name in enumerate(names)]
        rows = rows[1:]
    if len(rows) > 1 and "stamp" in shape and words(rows[-1].cell(shape.index("stamp"))) & TOTAL_WORDS:
        rows = rows[:-1]
    width = header.width if header else len(shape)
    for row in rows:
        if len(row.cells) > width and row.width > width:
            cause = f"the row {quoted(table.delimiter.join(row.cells))} has {row.width} fields, not {width}"
            raise table.error(row.line, cause, "name every column, and use semicolons with decimal commas")

    if not rows:
        raise table.error(table.rows[-1].line, "no data follows the header", "check that the file is whole")
    numeric = [index for index, kind in enumerate(shape) if kind == "number"]
    clocks = [index for index in numeric if _names_time(names[index])]
    if not header and len(numeric) == 2 and "stamp" not in shape:
        clocks = numeric[:1]
    elif header and not clocks and "stamp" not in shape and len(numeric) > 1 and not names[0]:
        clocks = [0] if [row.cell(0) for row in rows[:2]] in (["0", "1"], ["1", "2"]) else []
    numbers = [index for index in numeric if index not in clocks]
    return Columns(titles, (header or rows[0]).line, names, shape, rows, clocks, numbers, numbered)


def assumed_column(table: Table, columns: Columns) -> int | None:
    """The column that `--assume column=` names, by its name or its number from 1."""
    if (wanted := table.assumed.column) is None:
        return None
    names = [name.lower() for name in columns.names]
    found = (
        [index for index, name in enumerate(names) if name == wanted.lower()]
        or [index for index in range(len(names)) if str(index + 1) == wanted]
        or [index for index, name in enumerate(names) if name.startswith(wanted.lower())]
    )
    if len(found) != 1:
        cause = f"{'several columns are' if found else 'no column is'} named {quoted(wanted)}"
        fix = f"give a number from 1, or one of {columns.listed(found or columns.numbers)}"
        raise table.error(columns.line, cause, fix)
    return found[0]


def with_units(header: Row, units: Row) -> Row:
    return Row(header.line, [f"{header.cell(i)} {units.cell(i)}".strip(" -") for i in range(header.width)])


def text_above(table: Table, columns: Columns) -> str:
    """The titles and comments, which may state a unit."""
    return " ".join([*(cell for row in columns.titles for cell in row.cells), *re.findall("#.*", table.head)])


def _has_numbered_header(rows: list[Row]) -> bool:
    if len(rows) < 2 or rows[0].width != 2 or rows[0].cell(0):
        return False
    return rows[0].cell(1) in ("0", "1") and bool(rows[1].cell(0))


def cell_kind(cell: str) -> str:
    if cell.lower() in BLANKS:
        return "blank"
    return "stamp" if is_stamp(cell) else "number" if LOOKS_NUMERIC.fullmatch(cell) else "text"


def _shape(row: Row) -> list[str]:
    return [cell_kind(row.cell(index)) for index in range(row.width)]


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
        raise table.error(row.line, cause, "give a table with named columns, such as time and load_kw")
    return usual


def _split(table: Table, shape: list[str]) -> tuple[list[Row], Row | None, list[Row]]:
    """Titles, header and data. A doubtful row counts as data, where it is checked and not skipped."""
    key = shape.index("stamp" if "stamp" in shape else "number")
    least = min(2, len(shape))

    def is_data(row: Row) -> bool:
        if len(shape) == 1 and row.cell(0).lower() in BLANKS:
            return True
        return len(row.cells) >= least and cell_kind(row.cell(key)) == shape[key]

    first = next((index for index, row in enumerate(table.rows) if is_data(row)), 0)
    wide = [index for index in range(first) if table.rows[index].width >= least]
    textual = [index for index in wide if not {"number", "stamp"} & set(_shape(table.rows[index]))]
    known = LOAD_WORDS | POWER_WORDS | TIME_WORDS | FLOW_WORDS
    named = [index for index in textual if words(" ".join(table.rows[index].cells)) & known]
    if len(named) > 1 and is_unit_row(table.rows[named[-1]]) and named[-2] == named[-1] - 1:
        named.pop()
    if not textual:
        first = first - 1 if first - 1 in wide else first
        return table.rows[:first], None, table.rows[first:]
    index = (named or textual)[-1]
    return table.rows[:index], table.rows[index], table.rows[index + 1 :]


def is_unit_row(row: Row) -> bool:
    kinds = set(_shape(row))
    if kinds & {"number", "stamp"} or words(row.cell(0)) & TIME_WORDS:
        return False
    dashes = kinds == {"blank"} and row.width > 1
    bare = [cell.strip(" []()").lower() for cell in row.cells]
    return dashes or any(cell in UNITS or RATE_UNIT.fullmatch(cell) for cell in bare)


def _names_time(name: str) -> bool:
    measures = LOAD_WORDS | POWER_WORDS | FLOW_WORDS | SPEED_WORDS
    if words(name) & measures or RATE_UNIT.search(name.lower()):
        return False
    return bool(words(name) & (TIME_WORDS | CALENDAR_WORDS))


def time_columns(table: Table, columns: Columns) -> list[int]:
    """One column, a date and a time of day, or three to five from the year down."""
    first, shape, names, clocks = columns.rows[0], columns.shape, columns.names, columns.clocks
    stamps = [index for index, kind in enumerate(shape) if kind == "stamp"]
    if whole := [i for i in stamps if re.search(r"\d[-/. ]\w.*\d:\d|\dT\d", first.cell(i))]:
        return whole[:1]
    if not stamps and len(parts := _date_parts(columns)) >= 3:
        return parts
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
        fix = "give one column of times, or columns named year, month, day and hour"
        raise table.error(columns.line, "the time is split over columns of numbers", fix)
    return dates + (times or numbers)


def _date_parts(columns: Columns) -> list[int]:
    parts: list[int] = []
    for known in DATE_PARTS:
        found = [index for index, name in enumerate(columns.names) if words(name) and words(name) <= known]
        if not found:
            break
        parts.append(found[0])
    return parts
