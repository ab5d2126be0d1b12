"""What a data file holds, by the readers that `simulate` and `size` use."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from controller.errors import InputError
from hil.studies.inputs.appliance_table import read_appliances
from hil.studies.inputs.appliances import describe_appliances
from hil.studies.inputs.assumed import parse_assumed
from hil.studies.inputs.columns import Columns, find_columns
from hil.studies.inputs.description import Description
from hil.studies.inputs.formats import find_format
from hil.studies.inputs.load import demand_year, describe_load
from hil.studies.inputs.load_layout import named_as_demand
from hil.studies.inputs.power_curve import describe_power_curve, is_power_curve
from hil.studies.inputs.river import describe_river, flow_units, named_as_flow, river_year
from hil.studies.inputs.series import Series
from hil.studies.inputs.table import Table, read_table
from hil.studies.inputs.weather import describe_weather

Describer = Callable[[Table, Columns, list[str]], tuple[Description, Series]]
YearMaker = Callable[[Table, Series, list[str]], object]
SERIES: dict[str, tuple[Callable[[Columns], list[int]], Describer, YearMaker]] = {
    "load": (named_as_demand, describe_load, demand_year),
    "river": (named_as_flow, describe_river, river_year),
}


def describe_file(path: Path, assume: Sequence[str], notices: list[str]) -> Description:
    """A file with several kinds of data gives them all. An option such as `river.unit=L/s` names a kind."""
    table = read_table(path, parse_assumed(assume, None), notices)

    def table_for(role: str) -> Table:
        return replace(table, assumed=parse_assumed(assume, role))

    def weather() -> list[Description]:
        return list(filter(None, [describe_weather(table_for("weather"), notices)]))

    if find_format(table):
        return _joined(table, weather())
    if appliances := read_appliances(table_for("load"), notices):
        return _joined(table, [describe_appliances(appliances)])
    try:
        columns = find_columns(table)
    except InputError:
        if parts := weather():  # a logger's layout that only the weather's reader knows
            return _joined(table, parts)
        raise
    if is_power_curve(columns):
        return _joined(table, [describe_power_curve(table, columns, notices)])
    parts = weather()
    told = {option.partition(".")[0].lower() for option in assume}
    roles = [role for role, (named, _, _) in SERIES.items() if role in told or named(columns)]
    if not roles and (not parts or table.assumed.column):
        roles = ["river" if flow_units(table.assumed.unit or "") else "load"]
    for role in roles:
        _, describe, make_year = SERIES[role]
        description, series = describe(table_for(role), columns, notices)
        parts.append(description)
        try:
            make_year(table_for(role), series, notices)
        except InputError as error:
            notices.append(f"--{role} would refuse this file: {error}.")
    return _joined(table, parts)


def _joined(table: Table, parts: list[Description]) -> Description:
    details = {"sheet": table.sheet} if table.sheet else {}
    return replace(
        parts[0],
        format=" and ".join(part.format for part in parts),
        means={name: mean for part in parts for name, mean in part.means.items()},
        details=details | {name: value for part in parts for name, value in part.details.items()},
    )
