"""NREL's TMY3: a station line, a line of column names, then hours stamped at their end."""

import re

from hil.studies.inputs.formats.record import Format, Record, check_widths, fixed_column, read_station
from hil.studies.inputs.stamps import read_stamps
from hil.studies.inputs.table import Row, Table

COLUMNS = {
    "ghi_w_m2": "GHI (W/m^2)",
    "dni_w_m2": "DNI (W/m^2)",
    "temperature_c": "Dry-bulb (C)",
    "wind_m_s": "Wspd (m/s)",
}
DATE, TIME = "Date (MM/DD/YYYY)", "Time (HH:MM)"


def _key(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower().replace("²", "2"))


def _header_index(table: Table) -> int | None:
    for index, row in enumerate(table.rows[:10]):
        if {_key(DATE), _key(TIME)} <= {_key(cell) for cell in row.cells}:
            return index
    return None


def _column(table: Table, header: Row, name: str) -> int:
    keys = [_key(cell) for cell in header.cells]
    if keys.count(_key(name)) != 1:
        cause = f"a TMY3 file needs exactly one column {name!r}"
        raise table.error(header.line, cause, "restore the file's own column names and units")
    return keys.index(_key(name))


def _read(table: Table, notices: list[str]) -> Record:
    index = _header_index(table)
    if not index:
        cause = "the station's line is missing above the column names"
        raise table.error(table.rows[0].line, cause, "restore the file's first line")
    top, header, rows = table.rows[index - 1], table.rows[index], table.rows[index + 1 :]
    station = read_station(
        table, top.line, f"{top.cell(1).title()}, {top.cell(2)}", *map(top.cell, (4, 5, 6, 3))
    )
    columns = [
        fixed_column(quantity, name, _column(table, header, name)) for quantity, name in COLUMNS.items()
    ]
    date, time = _column(table, header, DATE), _column(table, header, TIME)
    check_widths(table, rows, max(column.indexes[0] for column in columns) + 1)
    ends = read_stamps(table, rows, [f"{row.cell(date)} {row.cell(time)}" for row in rows], notices)
    return Record(station, rows, ends, columns, station.utc_offset_h, "end", typical=True)


TMY3 = Format("TMY3", lambda table: _header_index(table) is not None, _read)
