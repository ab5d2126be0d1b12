"""A gauge's record as a year of river flow."""

import re
import unicodedata
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from hil.studies.inputs.assumed import NOTHING, Assumed
from hil.studies.inputs.clock import DAY_S, HOUR_S
from hil.studies.inputs.columns import (
    FLOW_WORDS,
    Columns,
    Layout,
    assumed_column,
    find_columns,
    text_above,
    time_columns,
    words,
)
from hil.studies.inputs.description import Description
from hil.studies.inputs.gaps import MAX_GAP_S, can_fill, fill_gaps
from hil.studies.inputs.numbers import Floats
from hil.studies.inputs.series import Series, assumed_year, read_series, simulated_year
from hil.studies.inputs.table import Table, quoted, read_table

LITRES = r"(?:l|lts?|lit(?:re|er|ro)s?)"
METRES = r"(?:m\^?3|cubic met(?:re|er)s|metros cubicos)"
FEET = r"(?:ft\^?3|cubic feet)"
PER = r"(?:\s*/\s*|[ _](?:per[ _]|por[ _])?|\.)?"
SECOND = r"s(?:ec|eg|econd|egundo)?"
# Each unit's spellings, and its worth in m³/s.
FLOW_UNITS = {
    "m³/s": (rf"{METRES}{PER}{SECOND}|cms|cumecs?", 1.0),
    "L/s": (rf"{LITRES}{PER}{SECOND}|lps", 1e-3),
    "cfs": (rf"{FEET}{PER}{SECOND}|cfs|cusecs?|\d+_00060(_00003)?", 0.3048**3),  # 00060 is the USGS's code
    "m³/h": (rf"{METRES}{PER}h(?:r|our|ora)?", 1 / 3600),
    "L/min": (rf"{LITRES}{PER}min(?:ute|uto)?|lpm", 1e-3 / 60),
}
OTHER_FLOWS = {"power", "load", "w", "kw", "mw", "var", "kvar"}
USGS_WIDTHS = re.compile(r"\d+[sdn]")  # the row under the header of a USGS file


def read_river(path: Path, zone: str, notices: list[str], assumed: Assumed = NOTHING) -> Floats:
    """8,760 hourly means in m³/s from 1 January 00:00, local standard time."""
    table = read_table(path, assumed, notices)
    series, _ = _flow_m3_s(table, find_columns(table), zone, notices)
    return river_year(table, series, notices)


def describe_river(table: Table, columns: Columns, notices: list[str]) -> tuple[Description, Series]:
    series, details = _flow_m3_s(table, columns, None, notices)
    known = series.values[~np.isnan(series.values)]
    details |= series.span() | {
        "missing": len(series.values) - len(known),
        "least_m3_s": float(known.min()),
        "exceeded_95_percent_m3_s": float(np.quantile(known, 0.05)),
        "median_m3_s": float(np.median(known)),
        "most_m3_s": float(known.max()),
    }
    rows = int(np.count_nonzero(series.lines))
    return Description("river flow", rows, series.step_s, {"flow_m3_s": float(known.mean())}, details), series


def named_as_flow(columns: Columns) -> list[int]:
    """Columns with a flow's unit, or else with its name. A flow of power is none."""
    names = {index: columns.names[index] for index in columns.numbers}
    named = [
        index for index, name in names.items() if words(name) & FLOW_WORDS and not words(name) & OTHER_FLOWS
    ]
    measured = [index for index, name in names.items() if flow_units(name)]
    return [index for index in named if index in measured] or measured or named


def river_year(table: Table, series: Series, notices: list[str]) -> Floats:
    year = assumed_year(table, series) if table.assumed.year else _typical_year(table, series, notices)
    values = fill_gaps(table, year.values, year.lines, year.step_s, "flow", notices)
    step_s, flow_m3_s = simulated_year(replace(year, values=values), notices)
    return np.asarray(flow_m3_s.reshape(-1, HOUR_S // step_s).mean(axis=1))


def _flow_m3_s(
    table: Table, columns: Columns, zone: str | None, notices: list[str]
) -> tuple[Series, dict[str, object]]:
    if len(columns.rows) > 1 and all(map(USGS_WIDTHS.fullmatch, columns.rows[0].cells)):
        columns = replace(columns, rows=columns.rows[1:])
    index = _flow_column(table, columns, notices)
    unit = _flow_unit(table, columns, index)
    layout = Layout("river", columns.rows, columns.names, time_columns(table, columns), index, gapless=False)
    series = read_series(table, layout, "flow", zone, notices)
    details: dict[str, object] = {"column": columns.names[index] or index + 1, "unit": unit}
    return replace(series, values=series.values * FLOW_UNITS[unit][1]), details


def _flow_column(table: Table, columns: Columns, notices: list[str]) -> int:
    if (chosen := assumed_column(table, columns)) is not None:
        return chosen
    option = table.assumed.option("column=NAME")
    plain = [index for index in columns.numbers if words(columns.names[index]) <= {"value", "valor"}]
    found = named_as_flow(columns) or plain
    listed = columns.listed(found or columns.numbers)
    if len(found) != 1:
        cause = "several columns could be the flow" if found else "no column is named as a flow"
        raise table.error(columns.line, f"{cause} (found: {listed or 'only times'})", f"give {option}")
    if len(columns.numbers) > 1:
        notices.append(f"The flow is read from the column {listed}; {option} takes another.")
    return found[0]


def flow_units(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text.replace("·", " ")).encode("ascii", "ignore").decode().lower()
    return [
        unit
        for unit, (spelling, _) in FLOW_UNITS.items()
        if re.search(rf"(?<![a-z])(?:{spelling})(?![a-z/]|\s*-?1?\s*km)", plain)  # not a yield per km²
    ]


def _flow_unit(table: Table, columns: Columns, index: int) -> str:
    """It is never guessed: a brook in L/s and a river in m³/s have the same numbers."""
    name, given = columns.names[index], table.assumed.unit
    units = flow_units(given) if given else flow_units(name) or flow_units(text_above(table, columns))
    if len(units) != 1:
        cause = f"{quoted(given)} is not a unit of flow" if given else "the flow's unit is not stated"
        fix = f"give {table.assumed.option('unit=L/s')}, or m3/s, cfs, m3/h or L/min"
        raise table.error(columns.line, cause, fix)
    return units[0]


def _typical_year(table: Table, series: Series, notices: list[str]) -> Series:
    """Of the complete calendar years, the one with the median flow; of two in the middle, the drier."""
    years = {}
    for number in range(series.start.year, series.end.year + 1):
        year = series.year_from(datetime(number, 1, 1))
        if can_fill(year.values, year.step_s):
            years[number] = year
    if not years:
        return _any_twelve_months(table, series, notices)
    means = {number: float(np.nanmean(year.values)) for number, year in years.items()}
    ranked = sorted(means, key=means.__getitem__)
    chosen = ranked[(len(ranked) - 1) // 2]
    if len(ranked) > 1:
        notices.append(
            f"The river's year {chosen} is used (mean {means[chosen]:.3g} m³/s), the median of its "
            f"{len(ranked)} complete years, which run from {means[ranked[0]]:.3g} to "
            f"{means[ranked[-1]]:.3g} m³/s; {table.assumed.option(f'year={ranked[0]}')} takes the driest."
        )
    elif len(series.values) > len(years[chosen].values):
        notices.append(f"The river's year {chosen} is used, as it is the only complete one.")
    return years[chosen]


def _any_twelve_months(table: Table, series: Series, notices: list[str]) -> Series:
    starts = np.flatnonzero(~np.isnan(series.values))
    after_gaps = starts[np.diff(starts, prepend=-np.inf) * series.step_s > MAX_GAP_S]
    for slot in after_gaps.tolist():
        year = series.year_from(series.start + (series.end - series.start) / len(series.values) * slot)
        if can_fill(year.values, year.step_s):
            notices.append(
                f"The river has no complete calendar year, so the year from {year.start:%Y-%m-%d} is used."
            )
            return year
    cause = (
        f"the flow covers {len(starts) * series.step_s / DAY_S:.0f} days, with no complete year among them"
    )
    fix = f"give twelve months with no gap over {MAX_GAP_S // DAY_S} days, as seasons cannot be guessed"
    raise table.error(None, cause, fix)
