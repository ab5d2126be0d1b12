"""Chooses a weather file's columns, and reads them into SI units with NaN where a value is missing."""

from math import log
from typing import NamedTuple

import numpy as np

from hil.studies.inputs.clock import DAY_S
from hil.studies.inputs.formats.names import meaning_of
from hil.studies.inputs.formats.record import Column, Record
from hil.studies.inputs.numbers import Floats, read_numbers
from hil.studies.inputs.table import Table, quoted, written_cells
from hil.studies.inputs.weather_units import QUANTITIES, SUNSHINE, Unit, find_unit, plain

MISSING_MARKS = (-99999, -9999, -9900, -7999, -6999, -999.9, -999, -99.9, -99, 9999, 99999)
EXAMPLES = {"irradiance": "W/m2", "temperature": "F", "wind": "km/h"}
CHOSEN = {"irradiance": "ghi_w_m2", "temperature": "temperature_c", "wind": "wind_m_s"}
# The edges of clouds can briefly lift sunshine far above any hour's mean.
BRIEF_STEP_S, BRIEF_EXCESS = 600, 1.25
MAX_LIKELY_WIND_M_S = 14  # as a mean over a month or more


class Values(NamedTuple):
    series: dict[str, Floats]  # by quantity, a value for each row
    columns: dict[str, Column]  # each with its unit and, for the wind, its height


def read_values(
    table: Table, record: Record, step_s: float, hub_m: float | None, notices: list[str]
) -> Values:
    """Of several winds, takes the one nearest `hub_m`, or with None the lowest."""
    values = Values({}, {})
    candidates = _candidates(table, record)
    for name, quantity in QUANTITIES.items():
        others = [column for column in candidates if column.quantity == name]
        if name == "wind_m_s":
            others.sort(key=lambda column: _distance(column, record, table.assumed.wind_height_m or hub_m))
        for column in others:
            raw = sum(read_column(table, record, index, quantity.what) for index in column.indexes)
            if np.isnan(raw).all():
                continue
            if len(others) > 1 or (record.header and name != "dni_w_m2"):
                key = (
                    f" ({table.assumed.option(f'{quantity.kind}_column=NAME')})"
                    if quantity.kind in CHOSEN
                    else ""
                )
                notices.append(f"The {quantity.what} is read from the column {quoted(column.name)}{key}.")
            unit = _unit(table, record, column, np.asarray(raw), values, step_s, notices)
            column = column._replace(unit=unit)
            converted = _converted(table, record, column, unit, np.asarray(raw), step_s)
            if not np.isnan(converted).all():
                values.series[name], values.columns[name] = converted, column
                break
    if wind := values.columns.get("wind_m_s"):
        height_m = table.assumed.wind_height_m or wind.height_m or record.usual_height_m
        values.columns["wind_m_s"] = wind._replace(height_m=height_m)
        if not table.assumed.wind_height_m and not wind.height_m:
            option = table.assumed.option("wind_height_m=METRES")
            notices.append(
                f"The file gives no height for its wind, so the usual {height_m:g} m is taken ({option})."
            )
    return values


def read_column(table: Table, record: Record, index: int, what: str) -> Floats:
    # Weather seldom needs a thousands separator, so any comma that most rows use is a decimal mark.
    cells = "".join(written_cells(record.rows, index))
    comma = cells.count(",") > cells.count(".")
    values = read_numbers(table, record.rows, index, what, [], "," if comma else ".")
    values[np.isin(values, MISSING_MARKS)] = np.nan
    return values


def _distance(column: Column, record: Record, hub_m: float | None) -> float:
    height_m = column.height_m or record.usual_height_m
    return height_m if hub_m is None else abs(log(height_m / hub_m))  # as shear goes with the ratio


def _candidates(table: Table, record: Record) -> list[Column]:
    columns = record.columns
    # `column` may be meant for a load in the same file, so it only settles a choice among weather columns.
    for chosen in (each for each in record.columns if plain(each.name) == plain(table.assumed.column or "")):
        columns = [chosen, *(each for each in columns if each.quantity != chosen.quantity)]
    for kind, quantity in CHOSEN.items():
        if (wanted := getattr(table.assumed, f"{kind}_column")) is None:
            continue
        rivals = SUNSHINE if quantity in SUNSHINE else (quantity,)
        chosen = _named(table, record, quantity, wanted, table.assumed.option(f"{kind}_column={wanted}"))
        if chosen.quantity not in rivals:
            chosen = chosen._replace(quantity=quantity, unit=find_unit(kind, chosen.name))
        kept = (each for each in columns if each.quantity not in rivals and each.indexes != chosen.indexes)
        columns = [chosen, *kept]
    return columns


def _named(table: Table, record: Record, quantity: str, wanted: str, option: str) -> Column:
    """The column with this number, this name, or a name that has this in it."""
    known = {column.indexes[0]: column for column in record.columns}
    for index in range(record.header.width if record.header else 0):
        name = record.header.cell(index) if record.header else ""
        meaning, unit = meaning_of(f"wind {name}"), find_unit(QUANTITIES[quantity].kind, name)
        known.setdefault(index, Column(quantity, name, (index,), unit, meaning.height_m if meaning else None))
    text = plain(wanted)
    exact = [each for index, each in known.items() if text in (plain(each.name), str(index + 1))]
    found = exact or [each for each in known.values() if text in plain(each.name)]
    if len(found) != 1:
        names = ", ".join(quoted(known[index].name) for index in sorted(known)[:20])
        raise table.error(None, f"{option} fits {len(found)} columns", f"name one of {names}")
    return found[0]


def _unit(
    table: Table,
    record: Record,
    column: Column,
    raw: Floats,
    values: Values,
    step_s: float,
    notices: list[str],
) -> Unit:
    """The user's unit, or the file's, or else the usual one if the values allow it."""
    quantity = QUANTITIES[column.quantity]
    kind = quantity.kind
    if text := getattr(table.assumed, f"{kind}_unit", None):
        if unit := find_unit(kind, text):
            return unit
        cause = f"{table.assumed.option(f'{kind}_unit={text}')} is not a unit of {kind}"
        raise table.error(None, cause, "give one such as W/m2, kW/m2, Wh/m2, MJ/m2 or J/cm2")
    option = table.assumed.option(f"{kind}_unit={EXAMPLES.get(kind)}")
    if column.unit:
        if column.unit.name != quantity.unit:
            notices.append(f"The {quantity.what} is converted from {column.unit.name}.")
        return column.unit
    unit, real = Unit(quantity.unit), raw[~np.isnan(raw) & ~np.isin(raw, quantity.marks)]
    if not real.size:
        return unit
    days, air = len(raw) * step_s / DAY_S, values.columns.get("temperature_c")
    if kind == "temperature" and (np.percentile(real, 95) > 55 or real.mean() > 40):
        unit = find_unit(kind, "K" if np.median(real) > 180 else "F") or unit
    if kind == "wind" and record.usual_wind_units:
        unit = record.usual_wind_units.get(air.unit.name if air and air.unit else "°C", unit)
    too_windy = kind == "wind" and days > 30 and real.mean() * unit.factor > MAX_LIKELY_WIND_M_S
    too_dim = kind == "irradiance" and (days > 2 or step_s >= DAY_S) and 0 < real.max() < 45
    if too_windy or too_dim:
        cause = (
            f"{quoted(column.name)} has no unit, and a mean of {real.mean():.3g} is unlikely in {unit.name}"
        )
        raise table.error(record.rows[0].line, cause, f"say which it is, as in {option}")
    option = table.assumed.option(f"{kind}_unit=UNIT")
    notices.append(f"The file gives no unit for its {quantity.what}, so {unit.name} is taken ({option}).")
    return unit


def _converted(
    table: Table, record: Record, column: Column, unit: Unit, raw: Floats, step_s: float
) -> Floats:
    quantity = QUANTITIES[column.quantity]
    values = (raw - unit.zero) * (unit.factor / step_s if unit.per_step else unit.factor)
    high = quantity.high * (BRIEF_EXCESS if quantity.kind == "irradiance" and step_s < BRIEF_STEP_S else 1)
    impossible = (values < quantity.low) | (values > high)
    marked = np.isin(raw, quantity.marks) & impossible  # 99 is a real °F or km/h
    for position in np.flatnonzero(impossible & ~marked)[:1]:
        row = record.rows[position]
        read_as = "" if unit.name == quantity.unit else f" {unit.name}"
        limits = f"{quantity.low:g} to {high:g} {quantity.unit}"
        cause = f"the {quantity.what} {quoted(row.cell(column.indexes[0]))}{read_as} is outside {limits}"
        fix = "correct it, or leave it blank to have it filled"
        if quantity.kind in EXAMPLES:
            fix += f", or give {table.assumed.option(f'{quantity.kind}_unit=UNIT')}"
        raise table.error(row.line, cause, fix)
    return np.where(marked, np.nan, values)
