"""Drives outputs safe when no loop runs: after a crash, before a reload, and at the end of a stop."""

import json
from contextlib import closing, suppress
from pathlib import Path

from controller.runtime.field import Field, expired_outputs
from controller.runtime.files import moment, seconds_since, write_whole
from controller.site.schema import Site

LOST_NAME = "lost-since.json"
FOR_GOOD_S = 1e9  # past every hold but those that last for ever
CONFIRM_S = 3.0


def lost_for_s(folder: Path) -> float:
    """How long since the first death with no steady run after it. Holds run out while restarts fail."""
    path = folder / LOST_NAME
    with suppress(OSError, ValueError, KeyError, TypeError):
        lost_s = seconds_since(json.loads(path.read_bytes()))
        if lost_s is not None:
            return lost_s
    with suppress(OSError):
        write_whole(path, json.dumps(moment()).encode())
    return 0.0


def drive_safe(site: Site, lost_s: float) -> list[str]:
    """Returns the outputs that could not be confirmed."""
    with closing(Field(site)) as field:
        commands = expired_outputs(site, lost_s)
        field.write(commands, heartbeat=False)
        field.start()
        return field.write_and_wait(commands, CONFIRM_S)
