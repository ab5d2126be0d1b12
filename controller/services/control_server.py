"""Answers the control socket. Whoever may open the data folder may use it."""

import json
import os
import socket
import struct
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from controller.runtime.control import SOCKET_NAME, addresses

MAX_REQUEST_BYTES = 65536
MAX_CLIENTS = 32
READ_TIMEOUT_S = 5.0

Handler = Callable[[dict[str, Any]], dict[str, Any]]


@contextmanager
def control_server(folder: Path, handle: Handler) -> Iterator[None]:
    with socket.socket(socket.AF_UNIX) as listener:
        with addresses(folder) as (in_folder, fileless):
            try:
                (folder / SOCKET_NAME).unlink(missing_ok=True)
                listener.bind(in_folder)
                (folder / SOCKET_NAME).chmod(0o660)
                owners_only = False
            except OSError:
                listener.bind(fileless)
                owners_only = True  # it has no file whose mode could say who may use it
        listener.listen(MAX_CLIENTS)
        threading.Thread(target=_accept, args=[listener, handle, owners_only], daemon=True).start()
        try:
            yield
        finally:
            listener.shutdown(socket.SHUT_RDWR)


def _accept(listener: socket.socket, handle: Handler, owners_only: bool) -> None:
    places = threading.Semaphore(MAX_CLIENTS)

    def answer(client: socket.socket) -> None:
        try:
            with client, suppress(OSError):
                _, uid, _ = struct.unpack("3i", client.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))
                if not owners_only or uid in (0, os.getuid()):
                    client.sendall(json.dumps(_reply(client, handle)).encode() + b"\n")
        finally:
            places.release()

    with suppress(OSError):  # the listener was shut
        while places.acquire():
            threading.Thread(target=answer, args=[listener.accept()[0]], daemon=True).start()


def _reply(client: socket.socket, handle: Handler) -> dict[str, Any]:
    client.settimeout(READ_TIMEOUT_S)
    with client.makefile("rb") as lines:
        line = lines.readline(MAX_REQUEST_BYTES)
    try:
        request = json.loads(line)
    except (ValueError, RecursionError):
        request = None
    if not isinstance(request, dict):
        return {"ok": False, "error": "A request is one JSON object on one line."}
    return handle(request)
