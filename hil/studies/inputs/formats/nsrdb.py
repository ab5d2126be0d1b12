"""The NSRDB's CSV, which SAM shares: a row of names over the station's values, then the table."""

from hil.studies.inputs.formats.record import (
    SI,
    Format,
    Record,
    by_name,
    check_widths,
    find_row,
    header_index,
    named_columns,
    read_station,
)
from hil.studies.inputs.formats.times import read_times
from hil.studies.inputs.table import Table

STATION = ("latitude", "longitude", "time zone")


def _read(table: Table, notices: list[str]) -> Record:
    top, index = header_index(table, *STATION), header_index(table, "year", "month", "day", "hour")
    header, rows = table.rows[index], table.rows[index + 1 :]
    check_widths(table, rows, header.width)
    facts, line = by_name(table.rows[top], table.rows[top + 1]), table.rows[top + 1].line
    place = [facts.get(name) for name in ("latitude", "longitude", "elevation")]
    clock = read_station(table, line, "", *place, facts.get("time zone", "")).utc_offset_h
    local = facts.get("local time zone") or (facts["time zone"] if clock else None)
    name = ", ".join(facts[part] for part in ("city", "country") if facts.get(part, "-") != "-")
    stated = {"irradiance": "ghi units", "temperature": "temperature units", "wind": "wind speed units"}
    units = {kind: facts.get(key, SI[kind]) for kind, key in stated.items()}
    times = read_times(table, header, rows, notices)
    sampled = "minute" in by_name(header, rows[0])  # without minutes, SAM takes each row as its hour's mean
    return Record(
        read_station(table, line, name, *place, local),
        rows,
        times.stamps,
        named_columns(header, default=units),
        clock_offset_h=clock,
        stamp=times.stamp or ("middle" if sampled else "begin"),
        usual_height_m=2.0 if facts.get("source", "").upper() == "NSRDB" else 10.0,
    )


def _matches(table: Table) -> bool:
    return (
        find_row(table, *STATION) is not None and find_row(table, "year", "month", "day", "hour") is not None
    )


NSRDB = Format("NSRDB/SAM", _matches, _read)
