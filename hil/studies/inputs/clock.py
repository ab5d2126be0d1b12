"""The simulated year's calendar, and time zones."""

from datetime import date, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

YEAR = 2025  # any year of 365 days would do
HOUR_S = 3600
DAY_S = 24 * HOUR_S
DAYS = 365
HOURS = 24 * DAYS

# The tz database has fixed zones for whole hours only.
FRACTIONAL_ZONES = {
    -9.5: "Pacific/Marquesas",
    -3.5: "America/St_Johns",
    3.5: "Asia/Tehran",
    4.5: "Asia/Kabul",
    5.5: "Asia/Kolkata",
    5.75: "Asia/Kathmandu",
    6.5: "Asia/Yangon",
    8.75: "Australia/Eucla",
    9.5: "Australia/Darwin",
    10.5: "Australia/Lord_Howe",
    12.75: "Pacific/Chatham",
}
# Western China, at just over 3 h, is the furthest that a civil clock stands from the sun.
MAX_CLOCK_ERROR_H = 3.5


def zone_of(name: str) -> tzinfo:
    """`name` is in the tz database, or is a fixed offset such as UTC-03:30."""
    if name.startswith(("UTC+", "UTC-")):
        return timezone(datetime.strptime(name, "UTC%z").utcoffset() or timedelta())
    return ZoneInfo(name)


def standard_offset_h(zone: str, year: int = YEAR) -> float:
    """The zone's offset from UTC in its winter, whichever hemisphere it is in."""
    offsets = (zone_of(zone).utcoffset(datetime(year, month, 15)) or timedelta() for month in (1, 7))
    return min(offsets).total_seconds() / HOUR_S


def zone_name(offset_h: float) -> str:
    """A zone with this standard offset, or else with the nearest whole hour."""
    return FRACTIONAL_ZONES.get(offset_h, f"Etc/GMT{-round(offset_h):+d}")  # Etc counts westward


def clock_error_h(offset_h: float, longitude: float) -> float:
    """How far a clock stands from mean solar time, either way."""
    return abs((offset_h - longitude / 15 + 12) % 24 - 12)


def year_start(offset_h: float) -> datetime:
    return datetime(YEAR, 1, 1, tzinfo=timezone(timedelta(hours=offset_h)))


def day_of_year(month: int, day: int) -> int:
    """Days since 1 January in the simulated year. 29 February counts as 1 March."""
    return (date(YEAR, month, 1) - date(YEAR, 1, 1)).days + day - 1
