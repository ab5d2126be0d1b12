"""Time stamps as people and spreadsheets spell them."""

import re
from datetime import datetime, timedelta, timezone
from functools import lru_cache
from itertools import pairwise

from hil.studies.inputs.table import Row, Table, quoted

MONTH_NAMES = (
    "jan feb mar apr may jun jul aug sep oct nov dec",
    "ene feb mar abr may jun jul ago sep oct nov dic",
)
MONTHS = {name: month for names in MONTH_NAMES for month, name in enumerate(names.split(), 1)}
CLOCK = (
    r"(?P<hour>\d{1,2}):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
    r"\s*(?P<zone>(?:z|utc|gmt)?(?:(?P<sign>[-+])(?P<zone_h>\d{1,2}):?(?P<zone_min>\d\d)?)?)"
)
DATE = r"(?P<a>\d{1,4}|[a-z]{3,10})[-/. ]+(?P<b>\d{1,2}|[a-z]{3,10})[-/., ]+(?P<c>\d{1,4})"
TIME_OF_DAY = re.compile(CLOCK, re.IGNORECASE)
STAMP = re.compile(rf"{DATE}(?:(?:t|,?\s+)(?P<clock>{CLOCK}))?", re.IGNORECASE)
FIRST_YEAR, LAST_YEAR = 1900, 2200
SPREADSHEET_EPOCH = datetime(1899, 12, 30)
STAMP_SHARE = {"begin": 0.0, "middle": 0.5, "end": 1.0}  # how far through its step a stamp stands


def is_stamp(cell: str) -> bool:
    match = STAMP.fullmatch(cell)
    if match:
        return all(match[part].isdigit() or match[part][:3].lower() in MONTHS for part in "ab")
    return bool(TIME_OF_DAY.fullmatch(cell)) or (len(cell) > 10 and _iso(cell) is not None)


def read_stamps(table: Table, rows: list[Row], cells: list[str], notices: list[str]) -> list[datetime]:
    """Dated stamps, aware where they carry an offset. 24:00 is the next day's midnight."""
    stamps = [_iso(cell) for cell in cells]
    if None in stamps:
        matches = [STAMP.fullmatch(cell) for cell in cells]
        day_first, month_first = (
            [stamp or _spelled(match, order) for stamp, match in zip(stamps, matches, strict=True)]
            for order in ("dm", "md")
        )
        stamps = _likelier(table, rows[0], cells[0], day_first, month_first, notices)
    for row, cell, stamp in zip(rows, cells, stamps, strict=True):
        if stamp is None or not FIRST_YEAR <= stamp.year <= LAST_YEAR:
            fix = "write it like 2024-03-31 18:00, or remove the row if it is not data"
            raise table.error(row.line, f"{quoted(cell)} is not a date and time", fix)
    return [stamp for stamp in stamps if stamp]


def _iso(cell: str) -> datetime | None:
    try:
        return datetime.fromisoformat(cell)
    except ValueError:
        return None


def _spelled(match: re.Match[str] | None, order: str) -> datetime | None:
    day = match and _day(match["a"], match["b"], match["c"], order)
    clock = match and _clock(match["clock"] or "0:00")
    if not day or not clock:
        return None
    time, zone = clock
    return day.replace(tzinfo=zone) + time if zone else day + time


@lru_cache(maxsize=1024)  # a day is spelled again in each of its rows
def _day(a: str, b: str, c: str, order: str) -> datetime | None:
    if len(a) == 4 and a.isdigit():
        year, month, day = a, b, c
    elif a.isalpha() or (order == "md" and b.isdigit()):
        month, day, year = a, b, c
    else:
        day, month, year = a, b, c
    century = 0 if len(year) > 2 else 2000 if int(year) < 69 else 1900
    try:
        found = datetime(century + int(year), MONTHS.get(month[:3].lower()) or int(month), int(day))
    except ValueError:
        return None
    return found if found.year <= LAST_YEAR else None


@lru_cache(maxsize=2048)
def _clock(text: str) -> tuple[timedelta, timezone | None] | None:
    match = TIME_OF_DAY.fullmatch(text)
    if match is None:
        return None
    hour = int(match["hour"])
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if match["half"].lower() == "p" else 0)
    second = float((match["second"] or "0").replace(",", "."))
    time = timedelta(hours=hour, minutes=int(match["minute"]), seconds=second)
    offset = timedelta(hours=int(match["zone_h"] or 0), minutes=int(match["zone_min"] or 0))
    if time > timedelta(days=1) or offset > timedelta(hours=14):
        return None
    return time, timezone(-offset if match["sign"] == "-" else offset) if match["zone"] else None


def _likelier(
    table: Table,
    row: Row,
    cell: str,
    day_first: list[datetime | None],
    month_first: list[datetime | None],
    notices: list[str],
) -> list[datetime | None]:
    """The reading in which more dates exist, or else the one in which they follow each other."""
    if table.assumed.day_first is not None:
        return day_first if table.assumed.day_first else month_first
    if day_first.count(None) != month_first.count(None) or None in day_first or day_first == month_first:
        return min(day_first, month_first, key=lambda stamps: stamps.count(None))
    jumps = [_jumps(day_first), _jumps(month_first)]
    if jumps[0] == jumps[1]:
        fix = f"give {table.assumed.option('day_first=yes')} or day_first=no"
        raise table.error(row.line, f"{quoted(cell)} could have the day or the month first", fix)
    first, stamps = ("day", day_first) if jumps[0] < jumps[1] else ("month", month_first)
    other = table.assumed.option(f"day_first={'no' if first == 'day' else 'yes'}")
    notices.append(
        f"Dates such as {cell} are read {first} first, as that makes the days follow each other; "
        f"{other} turns them round."
    )
    return stamps


def _jumps(stamps: list[datetime | None]) -> int:
    days = {stamp.toordinal() for stamp in stamps if stamp}
    return sum(later - earlier > 7 for earlier, later in pairwise(sorted(days)))
