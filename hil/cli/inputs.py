"""The options that name a user's data files."""

from pathlib import Path
from typing import Annotated

import typer

WeatherOption = Annotated[
    Path | None,
    typer.Option("--weather", metavar="F", help="A year of weather: PVGIS, EPW, TMY3, a logger's table..."),
]
LoadOption = Annotated[
    Path | None,
    typer.Option("--load", metavar="F", help="Demand over time, or a table of appliances. CSV or Excel."),
]
RiverOption = Annotated[
    Path | None, typer.Option("--river", metavar="F", help="The river's flow, daily or finer. CSV or Excel.")
]
MeanLoadOption = Annotated[
    float | None, typer.Option("--mean-load-kw", metavar="X", help="Scale the demand to this mean.")
]
AssumeOption = Annotated[
    list[str] | None,
    typer.Option(
        "--assume",
        metavar="KEY=VALUE",
        help="Settle how a file is read, such as day_first=yes, load.unit=W or weather.timezone=UTC.",
    ),
]
