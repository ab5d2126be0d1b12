"""A load file as a year of demand."""

from calendar import isleap
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from hil.studies.inputs.clock import DAY_S, DAYS, HOUR_S, day_of_year
from hil.studies.inputs.formats import find_format, unread_format
from hil.studies.inputs.gaps import Ints, fill_gaps
from hil.studies.inputs.load_layout import Layout, find_layout
from hil.studies.inputs.load_times import Axis, find_axis
from hil.studies.inputs.numbers import Floats, read_numbers
from hil.studies.inputs.table import Table, quoted, read_table

KW_PER_UNIT = {"W": 1e-3, "kW": 1.0, "MW": 1e3}
MAX_VALUE = 1e12  # keeps the arithmetic finite
MIN_STEP_S = 60
MISSING_MARKS = (-999, -9900, -9999)
HIGH_MARKS = (99.9, 999, 999.9, 9999, 99999)  # missing only where they tower over the rest
SEASONAL_DAYS = 90
MIDWINTER_DAY = 15  # or midsummer: days equally far from it have a like season


@dataclass(frozen=True)
class Load:
    """365 days of means from 1 January 00:00, local standard time."""

    label: str
    step_s: int
    demand_kw: Floats


def read_load(path: Path, zone: str, notices: list[str]) -> Load:
    table = read_table(path)
    weather = find_format(table)
    if name := weather.name if weather else unread_format(table):
        fix = "give it to --weather" if weather else "give --load a CSV with the columns time and load_kw"
        raise table.error(table.rows[0].line, f"this is {name} data, not a load file", fix)
    layout = find_layout(table, notices)
    values = _values(table, layout, notices)
    axis = find_axis(table, layout, zone, notices)
    values, lines = _in_order(table, layout, axis, values, notices)
    if len(values) * axis.step_s < DAY_S:
        cause = f"the load covers only {len(values) * axis.step_s / HOUR_S:.3g} h"
        raise table.error(layout.rows[-1].line, cause, "give at least a whole day")
    values = fill_gaps(table, values, lines, axis.step_s, "demand", notices)
    values = values * _kw_per_value(table, layout, values, axis.step_s, notices)
    start, step_s, values = _resampled(axis, values, notices)
    return Load(path.name, step_s, _whole_year(start, step_s, values, axis.dated, notices))


def _values(table: Table, layout: Layout, notices: list[str]) -> Floats:
    values = read_numbers(table, layout.rows, layout.demand, "demand", notices)
    values[np.isin(values, MISSING_MARKS)] = np.nan
    high = np.isin(values, HIGH_MARKS)
    if (peak := np.nanmax(values[~high], initial=0)) > 0 and high.mean() < 0.25:
        values[high & (values / 5 > peak)] = np.nan
    for position in np.flatnonzero((values < 0) | (values > MAX_VALUE))[:1]:
        row, fault = layout.rows[position], "negative" if values[position] < 0 else "impossibly large"
        cause = f"the demand {quoted(row.cell(layout.demand))} is {fault}"
        raise table.error(row.line, cause, "give the power drawn, or leave it blank to have it filled")
    return values


def _in_order(
    table: Table, layout: Layout, axis: Axis, values: Floats, notices: list[str]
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
        cause = f"the time {time} is already on line {lines[axis.slots[position]]}, with another demand"
        raise table.error(row.line, cause, "keep one row, or give the stamps offsets if the clocks changed")
    if repeats := len(values) - len(slots):
        notices.append(f"Load rows that repeat an earlier row are left out ({repeats}).")
    return ordered, lines


def _kw_per_value(table: Table, layout: Layout, values: Floats, step_s: int, notices: list[str]) -> float:
    unit = layout.unit or "kW"
    if layout.unit is None:
        notices.append("The load file names no unit, so kW is assumed.")
    if unit in KW_PER_UNIT:
        return KW_PER_UNIT[unit]
    if (np.diff(values) >= 0).all() and (np.diff(values) > 0).mean() > 0.5:
        cause = f"the {unit} values only rise, like a meter's running total"
        raise table.error(layout.rows[0].line, cause, "give the energy of each step, or the power")
    notices.append(f"The load is in {unit}, taken as the energy of each step of {step_s / 60:g} min.")
    return KW_PER_UNIT[unit.removesuffix("h")] * HOUR_S / step_s


def _resampled(axis: Axis, values: Floats, notices: list[str]) -> tuple[datetime, int, Floats]:
    """Means over steps that divide the hour and begin with it. The energy is kept."""
    step_s = MIN_STEP_S if axis.step_s < MIN_STEP_S else HOUR_S if HOUR_S % axis.step_s else axis.step_s
    late_s = (axis.start - axis.start.replace(minute=0, second=0, microsecond=0)).total_seconds() % step_s
    if step_s == axis.step_s and not late_s:
        return axis.start, step_s, values
    notices.append(
        f"The load's steps of {axis.step_s / 60:g} min from {axis.start:%H:%M} are "
        f"resampled to steps of {step_s / 60:g} min on the hour, keeping their energy."
    )
    # The last value stands before the first, as it does once the file is repeated.
    edges_s = late_s + axis.step_s * np.arange(-1, len(values) + 1, dtype=np.float64)
    edges_s[0] = min(edges_s[0], 0)
    energy = np.concatenate([[0], np.cumsum(np.concatenate([values[-1:], values]) * np.diff(edges_s))])
    wanted_s = step_s * np.arange(len(values) * axis.step_s // step_s + 1)
    means = np.maximum(np.diff(np.interp(wanted_s, edges_s, energy)) / step_s, 0)
    return axis.start - timedelta(seconds=late_s), step_s, means


def _whole_year(start: datetime, step_s: int, values: Floats, dated: bool, notices: list[str]) -> Floats:
    per_day = DAY_S // step_s
    first = day_of_year(start.month, start.day) * per_day
    first += (start.hour * HOUR_S + start.minute * 60 + start.second) // step_s
    leap_days = [datetime(year, 2, 29) for year in (start.year, start.year + 1) if isleap(year)]
    for leap_day in leap_days:
        at = round((leap_day - start).total_seconds() / step_s)
        if 0 <= at < min(len(values), DAYS * per_day) and len(values) >= (DAYS + 1) * per_day:
            values = np.delete(values, slice(at, at + per_day))
            notices.append("The demand of 29 February is left out, as the simulated year has 365 days.")
        elif 0 <= at < min(len(values), DAYS * per_day):
            notices.append("The load's 29 February is kept, so each day after it falls one date later.")

    covered_days = len(values) / per_day
    days = min(len(values) // per_day, DAYS)
    if covered_days > days:
        notices.append(f"The load covers {covered_days:.5g} days, of which the first {days} are used.")
    source = np.arange(DAYS) % days
    if days < DAYS:
        how = "repeated in turn"
        if dated and days >= SEASONAL_DAYS:
            source, how = _like_days(first // per_day, days), "reused by season and weekday"
        length = "one day, which is" if days == 1 else f"{days} days, which are"
        notices.append(f"The load has {length} {how} to fill the year, keeping the time of day.")
    return np.roll(values[: days * per_day].reshape(days, per_day)[source].ravel(), first)


def _like_days(first_day: int, days: int) -> Ints:
    """For each day from the file's first: itself if recorded, or else the same weekday nearest in season."""
    offsets = np.arange(DAYS)
    season = np.abs((first_day + offsets - MIDWINTER_DAY + DAYS / 2) % DAYS - DAYS / 2)
    distance = np.abs(season[:, None] - season[:days]) + DAYS * ((offsets[:, None] - offsets[:days]) % 7 > 0)
    return np.where(offsets < days, offsets, distance.argmin(axis=1))
