"""`forebay export`."""

import csv
import math
import os
import sys
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from controller.cli.options import DataOption
from controller.errors import InputError
from controller.runtime.lock import data_folder

TIME_HELP = "such as 2026-03-01 or 2026-03-01T06:00-03:00; UTC unless it says otherwise."


def export(
    data: DataOption = None,
    start: Annotated[str | None, typer.Option("--from", metavar="T", help=f"The start, {TIME_HELP}")] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="T", help="The end, itself left out.")] = None,
    step: Annotated[
        str | None, typer.Option(metavar="sample|quarter|hour|day", help="One row for each; hour if omitted.")
    ] = None,
    records: Annotated[
        bool, typer.Option("--records", help="Events, alarms and commands, not measurements.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Standard output if omitted.")
    ] = None,
) -> None:
    """Write the history as CSV. The service may be running or not."""
    from controller.history.queries import Reader
    from controller.history.rows import LEVELS
    from controller.history.schema import FILE_NAME
    from controller.history.tables import period_table, record_table

    from_s, to_s = _time_s("--from", start, -math.inf), _time_s("--to", end, math.inf)
    if from_s >= to_s:
        raise InputError(f"--to {end} is not after --from {start}. The end itself is left out of the range.")
    if step is not None and records:
        raise InputError("--step does not apply to --records; leave one of them out.")
    if step is not None and step not in LEVELS:
        raise InputError(f"--step {step}: choose from {', '.join(LEVELS)}.")
    path = data_folder(data) / FILE_NAME
    reader = Reader(path)
    names = reader.names()  # before any output, since it fails if there is no history to read
    if records:
        rows = record_table(reader, from_s, to_s)
    else:
        rows = period_table(reader, step or "hour", names, from_s, to_s)
    if output is None:
        _print(rows)
    elif output.resolve().parent == path.parent.resolve() and output.suffix != ".csv":
        raise InputError(f"{output}: this could replace the service's own data; end the name in .csv")
    else:
        save_csv(rows, output)


def _time_s(option: str, text: str | None, default_s: float) -> float:
    if text is None:
        return default_s
    try:
        moment = datetime.fromisoformat(text)
    except ValueError as error:
        raise InputError(f"{option} {text}: this is not a time. Write one {TIME_HELP}") from error
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _print(rows: Iterable[list[str]]) -> None:
    try:
        csv.writer(sys.stdout).writerows(rows)
        sys.stdout.flush()
    except OSError as error:
        # Python would try the same write again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # `head` has seen enough
            raise InputError(f"Standard output cannot be written ({error.strerror}).") from error


def save_csv(rows: Iterable[list[str]], output: Path) -> None:
    """An export that fails half way leaves an earlier one of that name as it was."""
    direct = output.is_symlink() or (output.exists() and not output.is_file())
    partial = output if direct else output.with_name(f".{output.name}.partial")
    try:
        # Without the byte order mark, Excel misreads accents.
        with partial.open("w", newline="", encoding="utf-8-sig") as file:
            try:
                csv.writer(file).writerows(rows)
                file.flush()
                if not direct:
                    partial.replace(output)
            finally:
                if not direct:
                    partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{output}: cannot be written ({error.strerror}); check the folder and its free space"
        ) from error
