"""`forebay replay`."""

from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from controller.cli.options import EXIT_FAILED, JsonOption, SetOption, print_json
from controller.runtime.replay import replay as decide_again


def replay(
    recording: Annotated[
        Path, typer.Argument(metavar="RECORDING", help="A file from the recordings folder.")
    ],
    site: Annotated[
        str | None, typer.Option(help="Decide with this site file, not the recorded one.")
    ] = None,
    overrides: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Decide again from a flight recording, explain each decision, and show any that differs."""
    result = decide_again(recording, site, overrides or ())
    about = {key: result.header.get(key) for key in ("cause", "ended", "forebay")}
    if as_json:
        print_json(about | {key: value for key, value in asdict(result).items() if key != "header"})
    else:
        print(f"{about['cause']}: {result.seconds:.1f} s up to {about['ended']}.")
        print(f"Recorded by Forebay {about['forebay']}, replayed by {version('forebay')}.\n")
        for entry in result.story:
            print(f"{entry['time_s']:8.2f} s  {entry['asset']}: {entry['text']}")
        if result.first_differences:
            print("\nWhere it first differs. The readings stay those recorded, whatever is now decided.")
        for entry in result.first_differences:
            recorded, replayed = (
                f"{v:.4g}" if isinstance(v, float) else v for v in (entry["recorded"], entry["replayed"])
            )
            print(f"{entry['time_s']:8.2f} s  {entry['what']}: was {recorded}, would be {replayed}")
        gaps = f" The recording has {result.gaps} gap(s)." if result.gaps else ""
        print(f"\n{result.cycles} cycles, {result.differences} of them different.{gaps}")
    if result.differences:
        raise typer.Exit(EXIT_FAILED)
