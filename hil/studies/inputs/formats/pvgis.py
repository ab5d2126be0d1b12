"""PVGIS's CSV: a typical year, or hours on a plane. Samples in UTC, between a heading and a legend."""

import re

from hil.studies.inputs.formats.record import (
    SI,
    Format,
    Plane,
    Record,
    check_widths,
    fixed_column,
    header_index,
    named_columns,
    number_after,
    read_station,
)
from hil.studies.inputs.formats.times import read_times
from hil.studies.inputs.table import Table

COMPONENTS = ("gb(i)", "gd(i)", "gr(i)")
USUAL_OFFSET_H = "0.1667"  # the satellite passes Europe and Africa about ten minutes after the hour


def _number(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))


def _read(table: Table, notices: list[str]) -> Record:
    index, head = header_index(table, r"time\W*(utc\W*)?"), table.head
    header = table.rows[index]
    rows = table.rows[index + 1 :]
    while rows and not rows[-1].cell(0)[:1].isdigit():  # the legend
        rows.pop()
    place = (number_after(rf"{what} \([a-z ]+\)", head) for what in ("Latitude", "Longitude", "Elevation"))
    station = read_station(table, table.rows[0].line, "", *place)
    check_widths(table, rows, header.width)
    names = [header.cell(column).lower() for column in range(header.width)]
    columns = named_columns(header, default=SI)
    if set(COMPONENTS) <= set(names):
        columns.append(fixed_column("poa_w_m2", "Gb(i) + Gd(i) + Gr(i)", *map(names.index, COMPONENTS)))
    tilt, azimuth = number_after("Slope", head), number_after("Azimuth", head)
    plane = Plane(_number(tilt), (_number(azimuth) + 180) % 360) if tilt and azimuth else None  # 0 is south
    tracks = plane is None and re.search("(?i)slope|tracking", head)
    stamps = read_times(table, header, rows, notices).stamps
    offset_h = number_after(r"Irradiance Time Offset \(h\)", head)
    on_the_hour = not any(stamp.minute for stamp in stamps[:24])
    return Record(
        station,
        rows,
        stamps,
        columns,
        clock_offset_h=0,
        stamp="middle",
        sampled_after_s=60 * round(60 * _number(offset_h or USUAL_OFFSET_H)) if on_the_hour else 0,
        plane=plane,
        unusable=("the irradiance is on a tracking array", "download it for a fixed one") if tracks else None,
        extras=(("pv_w", names.index("p")),) if "p" in names else (),
    )


PVGIS = Format("PVGIS", lambda table: "latitude (decimal degrees)" in table.head.lower(), _read)
