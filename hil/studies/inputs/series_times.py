"""Gives each row of a load or river file its place on a regular time axis."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta

import numpy as np

from hil.studies.inputs.clock import DAY_S, DAYS, HOUR_S, HOURS, YEAR, standard_offset_h
from hil.studies.inputs.columns import HOUR_WORDS, Layout, words
from hil.studies.inputs.daylight import in_zone, without_daylight_saving
from hil.studies.inputs.gaps import MAX_GAP_S, MAX_MISSING_SHARE, Ints
from hil.studies.inputs.numbers import LOOKS_NUMERIC, read_numbers
from hil.studies.inputs.stamps import SPREADSHEET_EPOCH, STAMP_SHARE, TIME_OF_DAY, read_stamps
from hil.studies.inputs.table import MAX_LINES, Table, quoted

NEW_YEAR = datetime(YEAR, 1, 1)
UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
STEPS_PER_HOUR = (1, 2, 3, 4, 6, 12, 60)
# Whole days of hours that are just as likely a day or a week at a finer step.
AMBIGUOUS_COUNTS = (48, 96, 144, 288, 1440, 336, 672)
JITTER = 0.1  # of a step


@dataclass(frozen=True)
class Axis:
    start: datetime  # of the first step, in the site's standard time
    step_s: int
    slots: Ints  # each row's step
    dated: bool


def find_axis(table: Table, layout: Layout, zone: str | None, notices: list[str]) -> Axis:
    """`zone` is the site's. With no site, stamps that have an offset are brought to UTC."""
    columns = [[row.cell(index) for row in layout.rows] for index in layout.times]
    if not columns:
        return _counted(table, layout, notices)
    cells = columns[0]
    if len(columns) > 2:
        cells = [_joined(*parts) for parts in zip(*columns, strict=True)]
    elif len(columns) == 2:
        cells = [f"{_date(day)} {_time_of_day(clock)}" for day, clock in zip(*columns, strict=True)]
    elif TIME_OF_DAY.fullmatch(cells[0]):
        return _regular(table, layout, _undated(table, layout, cells, notices), zone, notices, dated=False)
    elif re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", cells[0]):
        cells = [_date(cell) for cell in cells]
    elif LOOKS_NUMERIC.fullmatch(cells[0]) and not _is_date(cells[0]):
        return _numbered(table, layout, zone, notices)
    stamps = read_stamps(table, layout.rows, cells, notices)
    return _regular(table, layout, stamps, zone, notices)


def _joined(year: str, month: str, day: str, hour: str = "0", minute: str = "0") -> str:
    return f"{year}-{month:0>2}-{day:0>2} " + (hour if ":" in hour else f"{hour:0>2}:{minute:0>2}")


def _is_date(cell: str) -> bool:
    return cell.count(".") == 2 or " " in cell


def _date(cell: str) -> str:
    """Spells out a spreadsheet's day number, or a date such as 20240331."""
    if re.fullmatch(r"[2-7]\d{4}", cell):
        return f"{SPREADSHEET_EPOCH + timedelta(days=int(cell)):%Y-%m-%d}"
    return re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", cell)


def _time_of_day(cell: str) -> str:
    return f"{cell}:00" if cell.isdecimal() else cell


def _undated(table: Table, layout: Layout, cells: list[str], notices: list[str]) -> list[datetime]:
    """Times of day, which pass to the next day whenever they fall back by more than half of one."""
    for row, cell in zip(layout.rows, cells, strict=True):
        if not TIME_OF_DAY.fullmatch(cell):
            raise table.error(row.line, f"{quoted(cell)} is not a time of day", "write it like 18:00")
    times = read_stamps(table, layout.rows, [f"{NEW_YEAR:%Y-%m-%d} {cell}" for cell in cells], notices)
    stamps, days = [times[0].replace(tzinfo=None)], timedelta()
    for stamp in times[1:]:
        if stamp.replace(tzinfo=None) + days <= stamps[-1] - timedelta(hours=12):
            days += timedelta(days=1)
        stamps.append(stamp.replace(tzinfo=None) + days)
    notices.append(
        f"The {layout.subject} has times but no dates, and is taken to begin on 1 January, in standard time."
    )
    return stamps


def _numbered(table: Table, layout: Layout, zone: str | None, notices: list[str]) -> Axis:
    """A time column of plain numbers: Unix seconds, spreadsheet days, hours, or a count of rows."""
    index = layout.times[0]
    values = read_numbers(table, layout.rows, index, "time", notices)
    middle = float(np.sort(values)[len(values) // 2])
    steps = np.diff(values, prepend=values[0] - 1)
    unit_s = 0
    if 3e8 < middle < 7e9:
        epoch, unit_s, name = UNIX_EPOCH, 1, "Unix seconds"
        wrong = ~((values > 0) & (values < 7e9))
    elif values[0] > 20000 and middle < 80000:
        epoch, unit_s, name = SPREADSHEET_EPOCH, DAY_S, "spreadsheet dates"
        wrong = ~((values > 20000) & (values < 80000))
    else:
        wrong = (steps != 1) & (steps != -23)
        wrong[0] = values[0] not in (0, 1)
    if wrong.any():
        row = layout.rows[int(wrong.argmax())]
        cause = f"the time {quoted(row.cell(index))} is neither a date nor the next hour from 0 or 1"
        raise table.error(row.line, cause, "write times like 2024-03-31 18:00")
    if not unit_s:
        hourly = bool(words(layout.names[index]) & HOUR_WORDS) or -23 in steps
        return _counted(table, layout, notices, hourly)
    notices.append(f"The {layout.subject}'s times are read as {name}.")
    stamps = [epoch + timedelta(seconds=round(value * unit_s)) for value in values.tolist()]
    return _regular(table, layout, stamps, zone, notices)


def _counted(table: Table, layout: Layout, notices: list[str], hourly: bool = False) -> Axis:
    """With no times, only the number of values can tell the step."""
    count, option = len(layout.rows), table.assumed.option("step_s=N")
    steps_s = [*(HOUR_S // per_hour for per_hour in STEPS_PER_HOUR), DAY_S]
    yearly = [step_s for step_s in steps_s if count * step_s in (DAYS * DAY_S, (DAYS + 1) * DAY_S)]
    step_s = table.assumed.step_s or (yearly[0] if yearly and not hourly else HOUR_S)
    if not (table.assumed.step_s or hourly or yearly) and (
        count % 24 or count in AMBIGUOUS_COUNTS or count > HOURS
    ):
        cause = f"{count} values with no times do not tell their step (a year of hours has 8760)"
        raise table.error(layout.rows[-1].line, cause, f"look for missing or extra rows, or give {option}")
    notices.append(
        f"The {layout.subject} has no dates and is taken as steps of {step_s / 60:g} min from 1 January 00:00"
        + ("." if table.assumed.step_s else f"; {option} sets another step.")
    )
    leap = count * step_s == (DAYS + 1) * DAY_S
    start = datetime(2024, 1, 1) if leap else NEW_YEAR
    return Axis(start, step_s, np.arange(count, dtype=np.int64), dated=False)


def _standard_time(
    table: Table, layout: Layout, stamps: list[datetime], zone: str | None, notices: list[str]
) -> list[datetime]:
    order = -1 if stamps[0].replace(tzinfo=None) > stamps[-1].replace(tzinfo=None) else 1  # newest first?
    if table.assumed.timezone and stamps[0].tzinfo:
        notices.append(
            f"The {layout.subject}'s stamps carry their own offsets, which outrank the zone given."
        )
    elif table.assumed.timezone:
        stamps = in_zone(stamps[::order], table.assumed.timezone)[::order]
    elif words(layout.names[layout.times[-1]]) & {"utc", "gmt"} and stamps[0].tzinfo is None:
        name = layout.names[layout.times[-1]]
        if any(mark in name.lower().replace(" ", "") for mark in ("utc+", "utc-", "gmt+", "gmt-")):
            cause = f"an offset in the column name {quoted(name)} is not read"
            raise table.error(
                layout.rows[0].line, cause, f"give it as {table.assumed.option('timezone=UTC+1')}"
            )
        stamps = [stamp if stamp.tzinfo else stamp.replace(tzinfo=UTC) for stamp in stamps]
    aware = stamps[0].tzinfo is not None
    for row, stamp in zip(layout.rows, stamps, strict=True):
        if (stamp.tzinfo is not None) != aware:
            cause = f"{quoted(row.cell(layout.times[-1]))} has {'no' if aware else 'an'} offset from UTC"
            raise table.error(row.line, f"{cause}, unlike the first row", "give every stamp one, or none")
    if not aware:
        return without_daylight_saving(stamps[::order], zone, notices, layout.subject)[::order]
    offset_h = standard_offset_h(zone) if zone else 0
    offset = timedelta(hours=offset_h)
    notices.append(
        f"The {layout.subject}'s stamps are converted from {table.assumed.timezone or stamps[0].tzname()} "
        f"to the site's standard time{f', UTC{offset_h:+g}' if zone else ''}."
    )
    return [stamp.astimezone(UTC).replace(tzinfo=None) + offset for stamp in stamps]


def _regular(
    table: Table,
    layout: Layout,
    written: list[datetime],
    zone: str | None,
    notices: list[str],
    dated: bool = True,
) -> Axis:
    # Whole days belong to their dates, on whatever clock.
    days = all(stamp.time() == time() and not stamp.tzinfo for stamp in written)
    stamps = _standard_time(table, layout, written, zone, notices) if dated and not days else written
    midnight = min(stamps).replace(hour=0, minute=0, second=0, microsecond=0)
    seconds = np.array([(stamp - midnight).total_seconds() for stamp in stamps])
    ordered, first_rows = np.unique(seconds, return_index=True)
    gaps_s = np.diff(ordered)

    def place(position: int) -> tuple[int, str]:
        row = layout.rows[position]
        return row.line, quoted(" ".join(row.cell(index) for index in layout.times))

    if not len(gaps_s):
        raise table.error(place(0)[0], f"the only time is {place(0)[1]}", "give at least a day")
    typical_s = float(np.sort(gaps_s)[(len(gaps_s) - 1) // 2])
    grain_s = 60 if typical_s > 55 else 1
    step_s = grain_s * round(typical_s / grain_s)
    if grain_s == 60 and abs(step_s - typical_s) > JITTER * step_s:
        step_s = round(typical_s)
    if not 1 <= step_s <= DAY_S:
        cause = f"rows such as {place(1)[1]} are {typical_s:g} s apart"
        raise table.error(place(1)[0], cause, "give a step from a second to a day")
    if table.assumed.step_s not in (None, step_s):
        notices.append(f"The {layout.subject}'s stamps are {step_s} s apart, which outranks the step given.")
    if gaps_s.max() - step_s > MAX_GAP_S and (layout.gapless or gaps_s.sum() / step_s > 2 * MAX_LINES):
        (line, after), (_, before) = (place(first_rows[gaps_s.argmax() + side]) for side in (1, 0))
        cause = f"there are no rows for {gaps_s.max() / DAY_S:.1f} days between {before} and {after}"
        raise table.error(line, cause, f"correct the date, or fill the gap down to {MAX_GAP_S // DAY_S} days")

    # Count from midnight if the stamps allow it, so that a logger's few seconds of delay drop out.
    off_grid = np.abs((ordered + step_s / 2) % step_s - step_s / 2) > JITTER * step_s
    origin_s = float(ordered[0]) if off_grid.mean() > 0.5 else round(ordered[0] / step_s) * step_s
    exact = (seconds - origin_s) / step_s
    slots = np.rint(exact).astype(np.int64)
    if (stray := np.abs(exact - slots) > JITTER).any():
        line, cell = place(int(stray.argmax()))
        cause = f"{cell} is off the file's step of {step_s / 60:g} min"
        raise table.error(line, cause, "correct it, or resample the file to one step")
    if len(ordered) < (1 - MAX_MISSING_SHARE) * (slots.max() + 1) and (
        layout.gapless or slots.max() > 2 * MAX_LINES
    ):
        line, cell = place(first_rows[int((gaps_s > 1.5 * step_s).argmax())])
        cause = f"too many steps of {step_s / 60:g} min have no row, the first after {cell}"
        raise table.error(line, cause, "complete the file, or resample it to one step")
    if (exact != slots).any():
        notices.append(f"The {layout.subject}'s stamps are rounded to its step of {step_s / 60:g} min.")
    if (np.diff(slots) < 0).any():
        notices.append(f"The {layout.subject}'s rows are put in order of time.")
    # 01:00 to 24:00 is how a meter writes a day. It shows in the stamps as written, before any conversion.
    first, last = written[int(seconds.argmin())], written[int(seconds.argmax())]
    if table.assumed.stamp:
        origin_s -= step_s * STAMP_SHARE[table.assumed.stamp]
    elif origin_s and (first - timedelta(seconds=step_s)).time() == last.time() == time() != first.time():
        notices.append(
            f"The {layout.subject}'s stamps run from one step after midnight to midnight, so each ends its "
            f"step; {table.assumed.option('stamp=begin')} says otherwise."
        )
        origin_s -= step_s
    elif step_s < DAY_S:
        notices.append(
            f"Each of the {layout.subject}'s stamps is taken to begin its step; "
            f"{table.assumed.option('stamp=end')} says otherwise."
        )
    return Axis(midnight + timedelta(seconds=origin_s), step_s, slots, dated)
