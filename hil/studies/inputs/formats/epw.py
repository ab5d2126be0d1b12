"""EnergyPlus weather: eight header lines, then fixed columns with hours 1 to 24 stamped at their end."""

from datetime import datetime, timedelta

from hil.studies.inputs.formats.record import Format, Record, check_widths, fixed_column, read_station
from hil.studies.inputs.table import Row, Table, quoted

COLUMNS = {"temperature_c": 6, "ghi_w_m2": 13, "dni_w_m2": 14, "wind_m_s": 21}


def _find(table: Table, keyword: str) -> int | None:
    return next((index for index, row in enumerate(table.rows[:20]) if row.cell(0).upper() == keyword), None)


def _matches(table: Table) -> bool:
    index = _find(table, "LOCATION")
    return index is not None and (table.rows[index].width == 10 or _find(table, "DATA PERIODS") is not None)


def _end(table: Table, row: Row) -> datetime:
    try:
        # The year is ignored, and some files give 29 February one that has none.
        return datetime(2000, int(row.cell(1)), int(row.cell(2)), int(row.cell(3)) - 1) + timedelta(hours=1)
    except (ValueError, OverflowError):
        cause = f"{quoted(','.join(row.cells[:4]))} is not a year, month, day and hour from 1 to 24"
        raise table.error(row.line, cause, "correct the row") from None


def _read(table: Table, notices: list[str]) -> Record:
    top, last = table.rows[_find(table, "LOCATION") or 0], _find(table, "DATA PERIODS")
    if last is None:
        raise table.error(top.line, "the header has no DATA PERIODS line", "download the file again")
    periods, rows = table.rows[last], table.rows[last + 1 :]
    if periods.cell(2) != "1":
        cause = f"the file has {quoted(periods.cell(2))} records an hour"
        raise table.error(periods.line, cause, "use an hourly EPW file")
    name = ", ".join(part for part in (top.cell(1), top.cell(3)) if part.lower() not in ("", "-", "unknown"))
    station = read_station(table, top.line, name, *map(top.cell, (6, 7, 9, 8)))
    check_widths(table, rows, max(COLUMNS.values()) + 1)
    columns = [fixed_column(quantity, f"field {index + 1}", index) for quantity, index in COLUMNS.items()]
    ends = [_end(table, row) for row in rows]
    return Record(station, rows, ends, columns, station.utc_offset_h, "end", typical=True)


EPW = Format("EPW", _matches, _read)
