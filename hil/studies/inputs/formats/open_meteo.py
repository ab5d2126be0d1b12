"""Open-Meteo's CSV: the place and its offset, then blocks of rows with the units in their names."""

from itertools import pairwise

from hil.studies.inputs.formats.record import (
    Format,
    Record,
    by_name,
    check_widths,
    find_row,
    header_index,
    named_columns,
    number_after,
    read_station,
)
from hil.studies.inputs.formats.times import read_times
from hil.studies.inputs.table import Table

STATION = ("latitude", "longitude", "utc_offset_seconds")


def _read(table: Table, notices: list[str]) -> Record:
    top, first = header_index(table, *STATION), header_index(table, "time")
    if first != top + 2:
        cause = f"the file is for {first - top - 1} places"
        raise table.error(table.rows[top].line, cause, "download the weather of one")
    facts, line = by_name(table.rows[top], table.rows[top + 1]), table.rows[top + 1].line
    seconds = number_after("^", facts.get("utc_offset_seconds", ""))
    hours = "" if seconds is None or not seconds.lstrip("+-").isdigit() else str(int(seconds) / 3600)
    place = [facts.get(name) for name in ("latitude", "longitude", "elevation")]
    station = read_station(table, line, "", *place, hours)
    # Current, hourly and daily values each have their own block; the longest has the finest step.
    starts = [index for index, row in enumerate(table.rows) if row.cell(0).lower() == "time"] or [first]
    start, end = max(pairwise([*starts, len(table.rows)]), key=lambda block: block[1] - block[0])
    header, rows = table.rows[start], table.rows[start + 1 : end]
    check_widths(table, rows, 2)
    columns = named_columns(header)
    sun = [column.name.lower() for column in columns if column.quantity in ("ghi_w_m2", "poa_w_m2")]
    return Record(
        # One offset serves the whole file, and it may be the summer's, so it is not the local standard.
        station._replace(utc_offset_h=None),
        rows,
        read_times(table, header, rows, notices).stamps,
        columns,
        clock_offset_h=station.utc_offset_h,
        stamp="end" if sun and "instant" not in sun[0] else "middle",
    )


OPEN_METEO = Format("Open-Meteo", lambda table: find_row(table, *STATION) is not None, _read)
