"""Arguments and output that every subcommand shares."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

EXIT_FAILED = 1

SiteArgument = Annotated[str, typer.Argument(metavar="SITE", help="A site file, or the name of a preset.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a site key, such as control.period_ms=50."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object on standard output.")]
RigOption = Annotated[
    Path | None,
    typer.Option(
        "--rig", metavar="DIR", help="Use the `forebay rig` that serves this folder, not the hardware."
    ),
]
DataOption = Annotated[
    Path | None,
    typer.Option(
        "--data",
        metavar="DIR",
        help="Forebay's own data. If omitted: $STATE_DIRECTORY, /var/lib/forebay or ~/.local/state/forebay.",
    ),
]


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))
