"""Any table whose column names tell of weather: a logger's file, or a spreadsheet made by hand."""

import re

from hil.studies.inputs.formats.record import (
    OPENING_ROWS,
    Column,
    Format,
    Record,
    check_widths,
    named_columns,
    number_after,
    read_station,
)
from hil.studies.inputs.formats.times import read_times
from hil.studies.inputs.numbers import LOOKS_NUMERIC
from hil.studies.inputs.stamps import is_stamp
from hil.studies.inputs.table import Row, Table
from hil.studies.inputs.weather_units import plain

PLACE = (r"\blat(?:itude?)?", r"\blon(?:g|gitude?)?", r"\b(?:elevation|altitude?)")
POWER = re.compile(r"(?<![a-z])([km]?w|power|potencia)(?![a-z/])")


def _is_data(row: Row) -> bool:
    cells = [cell for cell in map(row.cell, range(row.width)) if cell]
    values = [bool(LOOKS_NUMERIC.fullmatch(cell) or is_stamp(cell)) for cell in cells]
    return bool(values) and (values[0] or 2 * sum(values) > len(values))


def _layout(table: Table) -> tuple[int, Row | None, int] | None:
    """The index of the header, the row of units if there is one, and the index of the first row of data."""
    opening = table.rows[:OPENING_ROWS]
    for start in range(1, len(opening)):
        if _is_data(opening[start]) and not _is_data(opening[start - 1]):
            # A Campbell logger puts two rows between its names and its data.
            above = range(max(0, start - 3), start)
            counts = {
                index: len(named_columns(opening[index]))
                for index in above
                if opening[index].width >= min(2, opening[start].width) and not _is_data(opening[index])
            }
            index = max(counts, key=lambda each: (counts[each], opening[each].width, each), default=None)
            if index is not None and counts[index]:
                return index, opening[index + 1] if index + 1 < start else None, start
    return None


def _with_names(table: Table) -> bool:
    layout = _layout(table)
    if layout is None:
        return False
    header, first = table.rows[layout[0]], table.rows[layout[2]]
    columns = named_columns(header, layout[1])
    if not columns:
        return False
    # Wind speed against power, with no times, is a turbine's curve.
    timed = any(is_stamp(first.cell(index)) for index in range(first.width))
    curve = columns[0].indexes == (0,) and any(POWER.search(plain(cell)) for cell in header.cells[1:])
    return timed or not (curve and {column.quantity for column in columns} == {"wind_m_s"})


def _read(table: Table, notices: list[str]) -> Record:
    layout = _layout(table)
    if layout is None:  # the user has named the columns
        start = next((index for index, row in enumerate(table.rows) if _is_data(row)), len(table.rows))
        layout = start - 1, None, start
    index, units, start = layout
    rows = table.rows[start:]
    header = table.rows[index] if index >= 0 else Row(0, [""] * len(table.rows[0].cells))
    columns: list[Column] = named_columns(header, units)
    check_widths(table, rows, 1)
    titles = "\n".join(table.head.split("\n")[: max(0, header.line - 1)])
    # "33.4 S" would be misread without its letter.
    titles = re.sub(r"(\d+(?:[.,]\d+)?)\s*°?\s*[SWO]\b", r"-\1", titles)
    place = [number_after(label, titles) for label in PLACE]
    station = read_station(table, table.rows[0].line, "", *(place if all(place[:2]) else ()))
    if units:
        header = Row(header.line, [f"{cell} ({units.cell(n)})" for n, cell in enumerate(header.cells)])
    times = read_times(table, header, rows, notices)
    return Record(station, rows, times.stamps, columns, times.offset_h, times.stamp, header=header)


GENERIC = Format("weather table", _with_names, _read)
