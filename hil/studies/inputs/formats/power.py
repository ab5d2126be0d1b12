"""NASA POWER's CSV for one point: a heading that gives each column's unit, then hours or days."""

import re

from hil.studies.inputs.formats.record import (
    Format,
    Record,
    check_widths,
    header_index,
    named_columns,
    number_after,
    read_station,
)
from hil.studies.inputs.formats.times import read_times
from hil.studies.inputs.table import Row, Table


def _read(table: Table, notices: list[str]) -> Record:
    index = header_index(table, "year")
    header, rows = table.rows[index], table.rows[index + 1 :]
    heading = "\n".join(" ".join(row.cells) for row in table.rows[:index])
    place = (number_after(label, heading) for label in ("Latitude", "Longitude", "region"))
    station = read_station(table, table.rows[0].line, "", *place)
    check_widths(table, rows, header.width)
    units = {name.upper(): unit for name, unit in re.findall(r"(?m)^(\w+) .*(\([^()]*\))\s*$", heading)}
    unit_row = Row(header.line, [units.get(cell.strip().upper(), "") for cell in header.cells])
    # Its "local solar time" is that of the nearest 15° of longitude, not the civil clock.
    in_utc = re.search(r"(?i)\bin UTC\b", heading)
    offset_h = 0 if in_utc or station.longitude is None else round(station.longitude / 15)
    stamps = read_times(table, header, rows, notices).stamps
    return Record(station, rows, stamps, named_columns(header, unit_row), offset_h, "begin")


POWER = Format("NASA POWER", lambda table: "nasa/power" in table.head.lower(), _read)
