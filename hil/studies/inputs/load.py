"""A load file as a year of demand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hil.studies.inputs.appliance_table import read_appliances
from hil.studies.inputs.appliances import appliance_year_kw
from hil.studies.inputs.assumed import NOTHING, Assumed
from hil.studies.inputs.clock import DAY_S, HOUR_S
from hil.studies.inputs.columns import Columns, Layout, find_columns, time_columns
from hil.studies.inputs.description import Description
from hil.studies.inputs.formats import find_format
from hil.studies.inputs.gaps import fill_gaps
from hil.studies.inputs.load_layout import KW_PER_UNIT, demand_column, power_unit
from hil.studies.inputs.numbers import Floats
from hil.studies.inputs.power_curve import is_power_curve
from hil.studies.inputs.series import Series, assumed_year, read_series, simulated_year
from hil.studies.inputs.table import Table, read_table

LIKELY_WATTS = 5000  # a mean that, in kW, is beyond all but the largest off-grid plants


@dataclass(frozen=True)
class Load:
    """365 days of means from 1 January 00:00, local standard time."""

    label: str
    step_s: int
    demand_kw: Floats


def read_load(
    path: Path,
    zone: str,
    notices: list[str],
    assumed: Assumed = NOTHING,
    daily_shape: Sequence[float] = (1,) * 24,
) -> Load:
    """`daily_shape` spreads the use of appliances whose table does not say when they run."""
    table = read_table(path, assumed, notices)
    if weather := find_format(table):
        cause = f"this is {weather.name} data, not a load file"
        raise table.error(table.rows[0].line, cause, "give it to --weather")
    if appliances := read_appliances(table, notices):
        return Load(path.name, HOUR_S, appliance_year_kw(appliances, daily_shape))
    columns = find_columns(table)
    if is_power_curve(columns):
        raise table.error(
            columns.line, "this is a power curve, not a load file", "give it to forebay inspect"
        )
    series, _ = _demand_kw(table, columns, zone, notices)
    return Load(path.name, *demand_year(table, series, notices))


def describe_load(table: Table, columns: Columns, notices: list[str]) -> tuple[Description, Series]:
    series, details = _demand_kw(table, columns, None, notices)
    mean_kw = float(np.nanmean(series.values))
    details |= series.span() | {"peak_kw": float(np.nanmax(series.values)), "kwh_a_day": 24 * mean_kw}
    return Description("load", len(columns.rows), series.step_s, {"load_kw": mean_kw}, details), series


def demand_year(table: Table, series: Series, notices: list[str]) -> tuple[int, Floats]:
    series = assumed_year(table, series)
    if table.assumed.year:  # it may be a part of the year, which is then repeated as any short file is
        present = np.flatnonzero(series.lines)
        kept = slice(present[0], present[-1] + 1)
        start = series.start + (series.end - series.start) / len(series.values) * int(present[0])
        series = replace(series, start=start, values=series.values[kept], lines=series.lines[kept])
    if (covered_s := len(series.values) * series.step_s) < DAY_S:
        cause = f"the load covers only {covered_s / HOUR_S:.3g} h"
        raise table.error(int(series.lines.max()), cause, "give at least a whole day")
    values = fill_gaps(table, series.values, series.lines, series.step_s, "demand", notices)
    return simulated_year(replace(series, values=values), notices)


def _demand_kw(
    table: Table, columns: Columns, zone: str | None, notices: list[str]
) -> tuple[Series, dict[str, object]]:
    index = demand_column(table, columns, notices)
    times, unit = time_columns(table, columns), power_unit(table, columns, index)
    gapless = zone is not None and table.assumed.year is None
    layout = Layout("load", columns.rows, columns.names, times, index, gapless)
    series = read_series(table, layout, "demand", zone, notices)
    unit = unit or _likely_unit(table, columns, float(np.nanmean(series.values)), notices)
    kw_per_value = KW_PER_UNIT.get(unit) or _kw_per_energy(table, series, unit, notices)
    details: dict[str, object] = {"column": columns.names[index] or index + 1, "unit": unit}
    return replace(series, values=series.values * kw_per_value), details


def _likely_unit(table: Table, columns: Columns, mean: float, notices: list[str]) -> str:
    """kW is the custom of load files. A program's unnamed output follows none, so there size decides."""
    large = mean > LIKELY_WATTS
    unit, other = ("W", "kW") if large and columns.numbered else ("kW", "W")
    size = f" In kW its mean of {mean:,.0f} is {mean / 1000:.3g} MW, a great deal for an off-grid plant."
    notices.append(
        f"The load file names no unit, so {unit} is assumed; "
        f"{table.assumed.option(f'unit={other}')} says otherwise.{size if large else ''}"
    )
    return unit


def _kw_per_energy(table: Table, series: Series, unit: str, notices: list[str]) -> float:
    rises = np.diff(series.values[~np.isnan(series.values)])
    if len(rises) and (rises >= 0).all() and (rises > 0).mean() > 0.5:
        cause = f"the {unit} values only rise, like a meter's running total"
        raise table.error(int(series.lines[0]), cause, "give the energy of each step, or the power")
    notices.append(
        f"The load is in {unit}, taken as the energy of each step of {series.step_s / 60:g} min; "
        f"{table.assumed.option('unit=' + unit.removesuffix('h'))} takes it as power."
    )
    return KW_PER_UNIT[unit.removesuffix("h")] * HOUR_S / series.step_s
