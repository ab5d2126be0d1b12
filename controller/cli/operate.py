"""The operator's commands. Each asks the running service."""

import getpass
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from controller.cli.options import EXIT_FAILED, DataOption, JsonOption, print_json
from controller.errors import InputError
from controller.runtime.control import NotRunningError, ask
from controller.runtime.lock import data_folder

WATCH_INTERVAL_S = 1.0


def status(
    data: DataOption = None,
    as_json: JsonOption = False,
    watch: Annotated[bool, typer.Option("--watch", help="Keep the screen up to date until Ctrl-C.")] = False,
) -> None:
    """Show the plant and its alarms. Exits 1 on an active critical alarm, or if the service is stopped."""
    if watch and as_json:
        raise InputError("--json prints one object and --watch never ends; give only one of them")
    reply = _watch(data) if watch else _show(data, as_json)
    alarms = reply.get("alarms", ())
    if not reply["ok"] or any(alarm["active"] and alarm["severity"] == "critical" for alarm in alarms):
        raise typer.Exit(EXIT_FAILED)


def acknowledge(
    alarm: Annotated[
        int | None, typer.Argument(metavar="[ID]", help="The alarm's number in `forebay status`.")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Acknowledge every alarm.")] = False,
    data: DataOption = None,
) -> None:
    """Say that you have seen an alarm. This restarts nothing."""
    if (alarm is not None) == everything:
        raise InputError("Give either an alarm's number, which `forebay status` shows, or --all.")
    _order(data, do="acknowledge", alarm="all" if everything else alarm)
    typer.echo("All alarms are acknowledged." if everything else f"Alarm {alarm} is acknowledged.")


def reset(
    asset: Annotated[str, typer.Argument(metavar="ASSET", help="Its name in `forebay status`.")],
    data: DataOption = None,
) -> None:
    """Clear a lock-out or a released guard. Machines may then start by themselves."""
    _order(data, do="reset", asset=asset)
    typer.echo(f"{asset} is reset. Keep clear: machines may start by themselves.")


def renew(
    asset: Annotated[str, typer.Argument(metavar="ASSET", help="Its name in `forebay status`.")],
    data: DataOption = None,
) -> None:
    """After a replacement or an overhaul: forget the asset's wear and trends."""
    _order(data, do="renew", asset=asset)
    typer.echo(f"{asset} counts as new.")


def record(data: DataOption = None) -> None:
    """Save a flight recording now, and print its path."""
    typer.echo(_order(data, do="record")["path"])


def reload(data: DataOption = None) -> None:
    """Check the changed site file, and run it if it is good."""
    _order(data, do="reload")
    typer.echo("The site file is good, and the service is changing over to it.")


def _ask(data: Path | None, request: dict[str, Any]) -> dict[str, Any]:
    """A stopped service is a failure of the plant, like a refusal, and not bad input."""
    try:
        return ask(data_folder(data), request)
    except NotRunningError as error:
        return {"ok": False, "error": str(error)}


def _order(data: Path | None, **request: Any) -> dict[str, Any]:
    reply = _ask(data, request | {"who": _login_name()})
    if not reply["ok"]:
        typer.echo(reply["error"], err=True)
        raise typer.Exit(EXIT_FAILED)
    return reply


def _login_name() -> str:
    try:
        return os.environ.get("SUDO_USER") or getpass.getuser()
    except (KeyError, OSError):  # no entry in the password file
        return f"uid {os.getuid()}"


def _show(data: Path | None, as_json: bool) -> dict[str, Any]:
    reply = _ask(data, {"do": "status"})
    if not reply["ok"]:
        typer.echo(reply["error"], err=True)
    if as_json:
        print_json(reply)
    elif reply["ok"]:
        from rich.console import Console

        from controller.cli.live_view import draw_status

        Console(highlight=False).print(draw_status(reply["site"], reply))
    return reply


def _watch(data: Path | None) -> dict[str, Any]:
    """Outlasts a restart of the service, and never leaves an old picture standing. Gives the last reply."""
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    from controller.cli.live_view import draw_status

    reply: dict[str, Any] = {"ok": False}
    with suppress(KeyboardInterrupt), Live(console=Console(highlight=False), auto_refresh=False) as live:
        while True:
            reply = _ask(data, {"do": "status"})
            picture = draw_status(reply["site"], reply) if reply["ok"] else Text(reply["error"], "bold red")
            live.update(picture, refresh=True)
            time.sleep(WATCH_INTERVAL_S)
    return reply
