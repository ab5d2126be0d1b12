"""One quantity over time, from a file's rows to the simulated year. Loads and rivers share it."""

from calendar import isleap
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from math import ceil

import numpy as np

from hil.studies.inputs.clock import DAY_S, DAYS, HOUR_S, day_of_year
from hil.studies.inputs.columns import Layout
from hil.studies.inputs.gaps import Ints
from hil.studies.inputs.numbers import Floats, read_numbers
from hil.studies.inputs.series_times import Axis, find_axis
from hil.studies.inputs.table import Table, quoted

MAX_VALUE = 1e12  # keeps the arithmetic finite
MIN_STEP_S = 60
MISSING_MARKS = (-999, -9900, -9999, -99999, -999999, -999.9)
HIGH_MARKS = (99.9, 999, 999.9, 9999, 99999)  # missing only where they tower over the rest
SEASONAL_DAYS = 90
MIDWINTER_DAY = 15  # or midsummer: days equally far from it have a like season


@dataclass(frozen=True)
class Series:
    subject: str  # "load" or "river"
    what: str  # "demand" or "flow"
    start: datetime  # in the site's standard time
    step_s: int
    values: Floats  # NaN where missing
    lines: Ints  # 0 where the file has no row
    dated: bool

    @property
    def end(self) -> datetime:
        return self.start + timedelta(seconds=len(self.values) * self.step_s)

    def year_from(self, start: datetime) -> "Series":
        """The twelve months from `start`, missing wherever the file does not reach."""
        end = start.replace(year=start.year + 1, day=1) + timedelta(days=start.day - 1)
        first, last = (ceil((edge - self.start).total_seconds() / self.step_s) for edge in (start, end))
        slots = np.arange(first, last)
        inside, held = (slots >= 0) & (slots < len(self.values)), slots.clip(0, len(self.values) - 1)
        return replace(
            self,
            start=self.start + timedelta(seconds=first * self.step_s),
            values=np.where(inside, self.values[held], np.nan),
            lines=np.where(inside, self.lines[held], 0),
        )

    def span(self) -> dict[str, str]:
        return (
            {"from": f"{self.start:%Y-%m-%d %H:%M}", "to": f"{self.end:%Y-%m-%d %H:%M}"} if self.dated else {}
        )


def read_series(table: Table, layout: Layout, what: str, zone: str | None, notices: list[str]) -> Series:
    values = _values(table, layout, what, notices)
    axis = find_axis(table, layout, zone, notices)
    if np.isnan(values).all():
        raise table.error(layout.rows[0].line, f"every {what} value is missing", "check the column")
    values, lines = _in_order(table, layout, what, axis, values, notices)
    return Series(layout.subject, what, axis.start, axis.step_s, values, lines, axis.dated)


def assumed_year(table: Table, series: Series) -> Series:
    """The calendar year that `--assume year=` names, or else the whole series."""
    if table.assumed.year is None:
        return series
    year = series.year_from(datetime(table.assumed.year, 1, 1))
    if not series.dated or np.isnan(year.values).all():
        runs = "runs from {from} to {to}".format_map(series.span()) if series.dated else "has no dates"
        cause = f"there is no {series.what} for {table.assumed.year}, as the file {runs}"
        raise table.error(None, cause, f"change or leave out {table.assumed.option('year=')}")
    return year


def simulated_year(series: Series, notices: list[str]) -> tuple[int, Floats]:
    """A step that divides the hour, and 365 days of means from 1 January. `series` has no gaps."""
    series = _resampled(series, notices)
    return series.step_s, _whole_year(series, notices)


def _values(table: Table, layout: Layout, what: str, notices: list[str]) -> Floats:
    values = read_numbers(table, layout.rows, layout.column, what, notices)
    values[np.isin(values, MISSING_MARKS)] = np.nan
    high = np.isin(values, HIGH_MARKS)
    if (peak := np.nanmax(values[~high], initial=0)) > 0 and high.mean() < 0.25:
        values[high & (values / 5 > peak)] = np.nan
    for position in np.flatnonzero((values < 0) | (values > MAX_VALUE))[:1]:
        row, fault = layout.rows[position], "negative" if values[position] < 0 else "impossibly large"
        cause = f"the {what} {quoted(row.cell(layout.column))} is {fault}"
        raise table.error(row.line, cause, "correct it, or leave it blank to have it filled")
    return values


def _in_order(
    table: Table, layout: Layout, what: str, axis: Axis, values: Floats, notices: list[str]
) -> tuple[Floats, Ints]:
    """The value and the line of each step, with NaN and 0 where there is no row."""
    slots, firsts = np.unique(axis.slots, return_index=True)
    ordered, lines = np.full(slots[-1] + 1, np.nan), np.zeros(slots[-1] + 1, dtype=np.int64)
    ordered[slots] = values[firsts]
    lines[slots] = [layout.rows[position].line for position in firsts.tolist()]
    differs = ~np.isclose(ordered[axis.slots], values, rtol=0, atol=0, equal_nan=True)
    for position in np.flatnonzero(differs)[:1]:
        row = layout.rows[position]
        time = quoted(" ".join(row.cell(index) for index in layout.times))
        cause = f"the time {time} is already on line {lines[axis.slots[position]]}, with another {what}"
        raise table.error(
            row.line,
            cause,
            f"keep one row, or give {table.assumed.option('timezone=ZONE')} if the clocks changed",
        )
    if repeats := len(values) - len(slots):
        notices.append(
            f"{layout.subject.capitalize()} rows that repeat an earlier row are left out ({repeats})."
        )
    return ordered, lines


def _resampled(series: Series, notices: list[str]) -> Series:
    """Means over steps that divide the hour and begin with it. The total is kept."""
    values = series.values
    step_s = MIN_STEP_S if series.step_s < MIN_STEP_S else HOUR_S if HOUR_S % series.step_s else series.step_s
    late_s = (series.start - series.start.replace(minute=0, second=0, microsecond=0)).total_seconds() % step_s
    if not series.step_s % step_s and not late_s:
        if series.step_s > step_s:
            notices.append(f"Each {series.what} value is held over its {series.step_s / HOUR_S:g} h.")
        return replace(series, step_s=step_s, values=np.repeat(values, series.step_s // step_s))
    notices.append(
        f"The {series.subject}'s steps of {series.step_s / 60:g} min from {series.start:%H:%M} are "
        f"resampled to steps of {step_s / 60:g} min on the hour, keeping their total."
    )
    # The last value stands before the first, as it does once the file is repeated.
    edges_s = late_s + series.step_s * np.arange(-1, len(values) + 1, dtype=np.float64)
    edges_s[0] = min(edges_s[0], 0)
    energy = np.concatenate([[0], np.cumsum(np.concatenate([values[-1:], values]) * np.diff(edges_s))])
    wanted_s = step_s * np.arange(len(values) * series.step_s // step_s + 1)
    means = np.maximum(np.diff(np.interp(wanted_s, edges_s, energy)) / step_s, 0)
    return replace(series, start=series.start - timedelta(seconds=late_s), step_s=step_s, values=means)


def _whole_year(series: Series, notices: list[str]) -> Floats:
    start, step_s, values = series.start, series.step_s, series.values
    per_day = DAY_S // step_s
    first = day_of_year(start.month, start.day) * per_day
    first += (start.hour * HOUR_S + start.minute * 60 + start.second) // step_s
    leap_days = [datetime(year, 2, 29) for year in (start.year, start.year + 1) if isleap(year)]
    for leap_day in leap_days:
        at = round((leap_day - start).total_seconds() / step_s)
        if 0 <= at < min(len(values), DAYS * per_day) and len(values) >= (DAYS + 1) * per_day:
            values = np.delete(values, slice(at, at + per_day))
            notices.append(
                f"The {series.what} of 29 February is left out, as the simulated year has 365 days."
            )
        elif 0 <= at < min(len(values), DAYS * per_day):
            notices.append(
                f"The {series.subject}'s 29 February is kept, so each day after it falls one date later."
            )

    covered_days = len(values) / per_day
    days = min(len(values) // per_day, DAYS)
    if covered_days > days:
        other = (
            f"; --assume {series.subject}.year=N takes a calendar year"
            if series.dated and days == DAYS
            else ""
        )
        notices.append(
            f"The {series.subject} covers {covered_days:.5g} days, of which the first {days} are used{other}."
        )
    source = np.arange(DAYS) % days
    if days < DAYS:
        how = "repeated in turn"
        if series.dated and days >= SEASONAL_DAYS:
            source, how = _like_days(first // per_day, days), "reused by season and weekday"
        length = "one day, which is" if days == 1 else f"{days} days, which are"
        notices.append(f"The {series.subject} has {length} {how} to fill the year, keeping the time of day.")
    return np.roll(values[: days * per_day].reshape(days, per_day)[source].ravel(), first)


def _like_days(first_day: int, days: int) -> Ints:
    """For each day from the file's first: itself if recorded, or else the same weekday nearest in season."""
    offsets = np.arange(DAYS)
    season = np.abs((first_day + offsets - MIDWINTER_DAY + DAYS / 2) % DAYS - DAYS / 2)
    distance = np.abs(season[:, None] - season[:days]) + DAYS * ((offsets[:, None] - offsets[:days]) % 7 > 0)
    return np.where(offsets < days, offsets, distance.argmin(axis=1))
