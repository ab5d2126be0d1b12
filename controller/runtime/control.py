"""The running service's local socket: one JSON line in, one JSON line out."""

import hashlib
import json
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from controller.errors import InputError

SOCKET_NAME = "control.sock"
TIMEOUT_S = 30.0


class NotRunningError(InputError):
    """No service answers in that folder."""


@contextmanager
def addresses(folder: Path) -> Iterator[tuple[str, str]]:
    """The socket in the folder, and the one with no file that stands in when the disk takes none."""
    descriptor = os.open(folder, os.O_PATH | os.O_DIRECTORY)
    try:
        digest = hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()[:24]
        # Through the descriptor, because a socket's path may be no longer than 107 bytes.
        yield f"/proc/self/fd/{descriptor}/{SOCKET_NAME}", f"\0forebay-{digest}"
    finally:
        os.close(descriptor)


def ask(folder: Path, request: dict[str, Any]) -> dict[str, Any]:
    try:
        with addresses(folder) as (in_folder, fileless), socket.socket(socket.AF_UNIX) as client:
            client.settimeout(TIMEOUT_S)
            with suppress(FileNotFoundError, ConnectionRefusedError):
                client.connect(in_folder)
                return _exchange(client, request)
            client.connect(fileless)
            return _exchange(client, request)
    except PermissionError as error:
        raise NotRunningError(f"{folder}: you may not talk to the service; use sudo") from error
    except (OSError, ValueError) as error:
        fix = "start it, or name its folder with --data"
        raise NotRunningError(
            f"{folder}: the service is not running there, or does not answer; {fix}"
        ) from error


def _exchange(client: socket.socket, request: dict[str, Any]) -> dict[str, Any]:
    client.sendall(json.dumps(request).encode() + b"\n")
    with client.makefile("rb") as replies:
        reply: dict[str, Any] = json.loads(replies.readline())
    return reply
