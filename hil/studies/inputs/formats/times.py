"""The time of each row of weather: from one column, from several, or from the order of the rows."""

import re
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np

from hil.studies.inputs.clock import DAY_S, DAYS, HOUR_S, HOURS, YEAR
from hil.studies.inputs.numbers import Floats, read_numbers
from hil.studies.inputs.stamps import (
    FIRST_YEAR,
    LAST_YEAR,
    SPREADSHEET_EPOCH,
    TIME_OF_DAY,
    is_stamp,
    read_stamps,
)
from hil.studies.inputs.table import Row, Table, quoted
from hil.studies.inputs.weather_units import plain

# The tz database's fixed zones of North America, by which loggers name their time column.
ZONES_H = {"utc": 0, "gmt": 0, "est": -5, "cst": -6, "mst": -7, "pst": -8, "akst": -9, "hst": -10}
ZONE = re.compile(rf"(?<![a-z])({'|'.join(ZONES_H)})(?![a-z])(?:\s*([-+])(\d\d?)(?::?([0-5]\d))?)?")
PARTS = {
    "year": r"year|yr|yyyy|ano|anio",
    "month": r"month|mo|mes",
    "day": r"day|dy|dia",
    "doy": r"doy|day.of.year|julian.day",
    "hour": r"hour|hours|hr|h|hora|horas",
    "minute": r"minute|min|minuto",
    "hhmm": "|".join(["hhmm", *ZONES_H]),
}
TIME_NAME = re.compile(r"time|date|fecha|tiempo|epoch|unix|^dt$")
COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[:T ]?([0-2]\d):?([0-5]\d)?(?:00)?)?")


class Times(NamedTuple):
    stamps: list[datetime]
    offset_h: float | None = None  # if the name of a time column gives it
    stamp: str | None = None  # if the numbering of the hours gives it


def read_times(table: Table, header: Row, rows: list[Row], notices: list[str]) -> Times:
    names = [plain(header.cell(index)) for index in range(len(header.cells))]
    if written := _written(table, names, rows, notices):
        stamps, used = written
        return Times(stamps, _named_offset_h(" ".join(names[index] for index in used)))
    parts = _parts(names)
    if "doy" in parts or {"month", "day"} <= parts.keys():
        offset_h = _named_offset_h(" ".join(names[index] for index in parts.values()))
        return _from_parts(table, rows, parts)._replace(offset_h=offset_h)
    return _in_order(table, names, rows, notices)


def _parts(names: list[str]) -> dict[str, int]:
    bare = [re.sub(r"\s*[(\[].*", "", name) for name in names]
    return {
        part: index
        for part, sign in PARTS.items()
        for index, name in enumerate(bare)
        if re.fullmatch(sign, name)
    }


def _named_offset_h(names: str) -> float | None:
    match = ZONE.search(names)
    if match is None:
        return None
    zone, sign, hours, minutes = match.groups()
    return ZONES_H[zone] + (int(f"{sign}1") * (int(hours) + int(minutes or 0) / 60) if sign else 0)


def _written(
    table: Table, names: list[str], rows: list[Row], notices: list[str]
) -> tuple[list[datetime], list[int]] | None:
    """The stamps in a column of dates, with the time of day in it or beside it, and the columns used."""
    # Of the first rows, as one damaged stamp must not make the whole file pass for undated.
    sample = [_likeliest([row.cell(index) for row in rows[:3]]) for index in range(len(names))]
    clocks = [index for index, cell in enumerate(sample) if TIME_OF_DAY.fullmatch(cell)]
    for index, (name, cell) in enumerate(zip(names, sample, strict=True)):
        named = TIME_NAME.search(name)
        if (is_stamp(cell) and index not in clocks) or (named and COMPACT.fullmatch(cell)):
            cells = [_spelled_out(row.cell(index)) for row in rows]
            whole_days = not any(re.search(r"(?<![:\d])(?!0?0:00)\d\d?:\d\d", each) for each in cells[:50])
            if whole_days and clocks:
                days = [re.sub(r"[T ]0?0:00.*", "", day) for day in cells]
                cells = [f"{day} {row.cell(clocks[0])}" for day, row in zip(days, rows, strict=True)]
                return read_stamps(table, rows, cells, notices), [index, clocks[0]]
            stamps, parts = read_stamps(table, rows, cells, notices), _parts(names)
            if not whole_days or not parts.keys() & {"hour", "hhmm"}:
                return stamps, [index]
            seconds, _ = _time_of_day_s(table, rows, parts)
            pairs = zip(stamps, seconds.tolist(), strict=True)
            return [day + timedelta(seconds=time_s) for day, time_s in pairs], [index, *parts.values()]
        if named and re.fullmatch(r"\d{9,10}(000)?([.,]0+)?|[2-7]\d{4}([.,]\d+)?", cell):
            return _counted(table, rows, index, notices), [index]
    return None


def _likeliest(cells: list[str]) -> str:
    return max(cells, key=lambda cell: (is_stamp(cell), cell[:1].isdigit()))


def _spelled_out(cell: str) -> str:
    match = COMPACT.fullmatch(cell)
    return f"{match[1]}-{match[2]}-{match[3]} {match[4] or '00'}:{match[5] or '00'}" if match else cell


def _counted(table: Table, rows: list[Row], index: int, notices: list[str]) -> list[datetime]:
    """Unix seconds or milliseconds, or a spreadsheet's days."""
    values = _numbers(table, rows, index, "time", 0, 7e12)
    if values[0] < 1e5:
        values = _numbers(table, rows, index, "spreadsheet date", 1, 1e5)
        notices.append(f"Times such as {rows[0].cell(index)} are read as a spreadsheet's days since 1900.")
        return [SPREADSHEET_EPOCH + timedelta(minutes=round(days * 1440)) for days in values.tolist()]
    per_s = 1000 if values[0] > 1e11 else 1
    values = _numbers(table, rows, index, "Unix time", 1e8 * per_s, 7e9 * per_s)
    return [datetime.fromtimestamp(round(value / per_s), UTC) for value in values.tolist()]


def _numbers(table: Table, rows: list[Row], index: int, what: str, low: float, high: float) -> Floats:
    mark = "," if any("," in row.cell(index) for row in rows[:50]) else "."
    values = read_numbers(table, rows, index, what, [], mark)
    for position in np.flatnonzero(~((values >= low) & (values <= high)))[:1]:
        cause = f"the {what} {quoted(rows[position].cell(index))} is not from {low:g} to {high:g}"
        raise table.error(rows[position].line, cause, "correct the row, or remove it if it is not data")
    return values


def _time_of_day_s(table: Table, rows: list[Row], parts: dict[str, int]) -> tuple[Floats, str | None]:
    if "hour" in parts and ":" not in rows[0].cell(parts["hour"]):
        hours = _numbers(table, rows, parts["hour"], "hour", 0, 24)
        minutes = _numbers(table, rows, parts["minute"], "minute", 0, 60) if "minute" in parts else 0
        return hours * HOUR_S + minutes * 60, "end" if (hours.min(), hours.max()) == (1, 24) else None
    clocks = (index for index in range(len(rows[0].cells)) if TIME_OF_DAY.fullmatch(rows[0].cell(index)))
    index = next(clocks, parts.get("hhmm"))
    if index is None:
        return np.zeros(len(rows)), None
    bare = [Row(row.line, ["".join(row.cell(index).split(":")[:2])]) for row in rows]
    hours, minutes = np.divmod(_numbers(table, bare, 0, "time of day", 0, 2400), 100)
    for position in np.flatnonzero((minutes % 1 > 0) | (minutes >= 60))[:1]:
        cause = f"{quoted(rows[position].cell(index))} is not a time of day"
        raise table.error(rows[position].line, cause, "write it like 1830 or 18:30")
    return hours * HOUR_S + minutes * 60, None


def _from_parts(table: Table, rows: list[Row], parts: dict[str, int]) -> Times:
    def part(name: str, low: int, high: int) -> np.ndarray:
        return _numbers(table, rows, parts[name], name, low, high).astype(np.int64)

    by_month = {"month", "day"} <= parts.keys()
    months = part("month", 1, 12) if by_month else np.ones(len(rows), dtype=np.int64)
    days = part("day", 1, 31) if by_month else part("doy", 1, 366)
    leap = ((months == 2) & (days == 29)).any() or days.max() == 366
    years = (
        part("year", FIRST_YEAR, LAST_YEAR) if "year" in parts else np.full(len(rows), 2024 if leap else YEAR)
    )
    firsts = (12 * (years - 1970) + months - 1).astype("datetime64[M]")
    dates = firsts.astype("datetime64[D]") + (days - 1)
    period = "datetime64[M]" if by_month else "datetime64[Y]"
    for position in np.flatnonzero(dates.astype(period) != firsts.astype(period))[:1]:
        raise table.error(rows[position].line, f"there is no day {days[position]} there", "correct the date")
    seconds, stamp = _time_of_day_s(table, rows, parts)
    return Times((dates.astype("datetime64[s]") + np.rint(seconds).astype(np.int64)).tolist(), stamp=stamp)


def _in_order(table: Table, names: list[str], rows: list[Row], notices: list[str]) -> Times:
    """Rows with no dates, from 1 January. Their step is in their times of day, or in their number."""
    step_s, start_s = table.assumed.step_s, 0
    clocks = [index for index in range(len(names)) if TIME_OF_DAY.fullmatch(rows[0].cell(index))]
    if clocks:
        cells = [f"{YEAR}-01-01 {row.cell(clocks[0])}" for row in rows]
        stamps, day, placed = read_stamps(table, rows, cells, notices), 0, []
        for earlier, stamp in zip([stamps[0], *stamps], stamps, strict=False):
            day += stamp < earlier
            placed.append(stamp + timedelta(days=day))
        notices.append("The weather has times of day but no dates, so it is taken to begin on 1 January.")
        return Times(placed, _named_offset_h(names[clocks[0]]))
    days = next((days for days in (DAYS, DAYS + 1) if len(rows) % (24 * days) == 0), None)
    if step_s is None and days and days * DAY_S % len(rows) == 0:
        step_s = days * DAY_S // len(rows)
    if step_s is None and "hour" in (parts := _parts(names)):
        hours = _numbers(table, rows, parts["hour"], "hour", 0, HOURS + 24)
        if set(np.diff(hours).tolist()) <= {1, -23}:
            step_s = HOUR_S
            start_s = 0 if hours[0] <= 1 else int(hours[0]) * HOUR_S
    if step_s is None:
        cause = f"the weather has no column of dates, and its {len(rows)} rows are not a year of equal steps"
        fix = f"add a column such as 2024-03-31 18:00, or give {table.assumed.option('step_s=3600')}"
        raise table.error(rows[0].line, cause, fix)
    notices.append(
        f"The weather has no dates, so its rows are taken as steps of {step_s / 60:g} min from 1 January "
        f"({table.assumed.option('step_s=SECONDS')})."
    )
    start = np.datetime64("2024" if len(rows) * step_s == (DAYS + 1) * DAY_S else str(YEAR), "s")
    return Times((start + start_s + step_s * np.arange(len(rows))).tolist(), stamp="begin")
