"""`forebay bench`."""

from typing import Annotated

import typer
from rich.console import Console
from rich.table import Table

from controller.cli.options import JsonOption, SetOption, SiteArgument, print_json

app = typer.Typer(no_args_is_help=True, help="Measure this machine.")

ROWS = {
    "late_p50_us": "Lateness, median (µs)",
    "late_p99_us": "Lateness, p99 (µs)",
    "late_max_us": "Lateness, worst (µs)",
    "missed": "Missed deadlines",
    "cycles": "Cycles",
    "realtime": "Real-time priority",
}


@app.command()
def timing(
    site: SiteArgument = "wind-hydro",
    seconds: Annotated[float, typer.Option(metavar="N", min=1, max=86400, help="How long to measure.")] = 60,
    overrides: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Time the service against the rig, with every process busy, beside a bare timer loop."""
    from hil.timing_bench import bench_timing

    result = bench_timing(site, overrides or (), seconds)
    if as_json:
        print_json(result)
        return
    table = Table("", "Forebay", "Bare loop", box=None, pad_edge=False)
    for key, label in ROWS.items():
        table.add_row(label, *(str(result[which][key]) for which in ("loop", "floor")))
    Console(highlight=False).print(table)
    print(f"\nA whole cycle takes {result['step_p99_us']:.0f} µs at p99, in {result['rss_mb']} MB.")
    print(f"The first cycle came {result['first_cycle_s']} s after the start.")
    for kind, ms in result["emergency_stop_ms"].items():
        print(
            f"Emergency stop to safe outputs, {kind}: {ms['median']} ms, worst {ms['max']} of {ms['count']}."
        )
