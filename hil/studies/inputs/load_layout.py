"""Finds a load file's demand column and its unit."""

import re

from hil.studies.inputs.columns import (
    FLOW_WORDS,
    LOAD_WORDS,
    POWER_WORDS,
    UNITS,
    Columns,
    assumed_column,
    text_above,
    words,
)
from hil.studies.inputs.table import Table, quoted

KW_PER_UNIT = {"W": 1e-3, "kW": 1.0, "MW": 1e3}
# Other units, and other things that are measured in watts.
FOREIGN_WORDS = {
    "va",
    "kva",
    "mva",
    "var",
    "kvar",
    "kvarh",
    "gw",
    "gwh",
    "amps",
    "pu",
    "percent",
    "pct",
    "factor",
}
FOREIGN_WORDS |= {"reactive", "reactiva", "m", "irradiance"}
SOURCE_WORDS = {"pv", "solar", "wind", "generation", "battery", "viento", "eolica", "generacion", "bateria"}
WEATHER_WORDS = {"temp", "temperature", "temperatura", "ghi", "speed"} | FLOW_WORDS


def named_as_demand(columns: Columns) -> list[int]:
    named = {index: words(columns.names[index]) for index in columns.numbers}
    return [index for index, name in named.items() if name & LOAD_WORDS and not name & FOREIGN_WORDS]


def demand_column(table: Table, columns: Columns, notices: list[str]) -> int:
    if (chosen := assumed_column(table, columns)) is not None:
        return chosen
    names, option = columns.names, table.assumed.option("column=NAME")
    usable = [index for index in columns.numbers if not words(names[index]) & FOREIGN_WORDS]
    found = (
        named_as_demand(columns)
        or [i for i in usable if words(names[i]) & POWER_WORDS and not words(names[i]) & SOURCE_WORDS]
        or [index for index in usable if not names[index]]
    )
    if not found and len(names) == 1 and usable and not words(names[0]) & (SOURCE_WORDS | WEATHER_WORDS):
        notices.append(f"The only column, under {quoted(names[0])}, is taken as the demand.")
        found = usable
    listed = columns.listed(found or columns.numbers)
    if not found:
        cause = f"no column is named as demand in W, kW or MW (found: {listed or 'only times'})"
        fix = f"name the column load_kw or give {option}; weather goes to --weather, and flows to --river"
        raise table.error(columns.line, cause, fix)
    if len(found) > 1:
        raise table.error(columns.line, f"several columns could be the demand ({listed})", f"give {option}")
    if len(columns.numbers) > 1:
        notices.append(f"The demand is read from the column {listed}; {option} takes another.")
    return found[0]


def assumed_unit(table: Table) -> str | None:
    if (unit := table.assumed.unit) and unit.lower() not in UNITS:
        fix = f"give {table.assumed.option('unit=kW')}, or W, MW, Wh, kWh or MWh"
        raise table.error(None, f"{quoted(unit)} is not a unit of power or energy", fix)
    return UNITS[unit.lower()] if unit else None


def power_unit(table: Table, columns: Columns, index: int) -> str | None:
    if unit := assumed_unit(table):
        return unit
    name = columns.names[index]
    units = {UNITS[word] for word in words(name) if word in UNITS}
    bracket = re.search(r"[(\[]\s*(\S{1,4})\s*[)\]]", name)
    if len(units) > 1 or (bracket and not units):
        cause = f"the unit of {quoted(name)} is not one of W, kW and MW"
        raise table.error(columns.line, cause, f"if it is, say which with {table.assumed.option('unit=kW')}")
    if not units:  # "Demand in W" or "Unit: W" above the header, but not "A 2 MW plant"
        above = text_above(table, columns)
        stated = re.findall(r"(?i)(?:[(\[_]|\b(?:in|en|units?|unidad(?:es)?)\b[\s:=]+)([a-z]+)\b", above)
        units = {UNITS[word.lower()] for word in stated if word.lower() in UNITS}
    return units.pop() if len(units) == 1 else None
