"""`forebay inspect`."""

from pathlib import Path
from typing import Annotated

import typer

from controller.cli.options import JsonOption, print_json


def inspect(file: Annotated[Path, typer.Argument(metavar="FILE")], as_json: JsonOption = False) -> None:
    """Say how a data file is read."""
    from hil.studies.inputs.table import read_table

    rows = len(read_table(file).rows)
    print_json({"rows": rows}) if as_json else print(f"{file}: {rows} rows")
