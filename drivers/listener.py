"""A listening socket with a thread for each client, for the rig's bridges."""

import socket
import socketserver
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from drivers.device import LinkError


class Listener(socketserver.ThreadingTCPServer):
    allow_reuse_address = True
    daemon_threads = True

    def __init__(self, place: Path | tuple[str, int], talk: Callable[[socket.socket], None]) -> None:
        self._place = place
        self._talk = talk
        self._clients: set[socket.socket] = set()
        address: Any = place
        try:
            if isinstance(place, Path):
                self.address_family, address = socket.AF_UNIX, str(place)
                _remove_if_abandoned(place)
            super().__init__(address, socketserver.BaseRequestHandler)
        except OSError as error:
            raise LinkError(f"cannot listen on {address}: {error.strerror or error}") from error
        threading.Thread(target=self.serve_forever, args=(0.05,), name="bridge", daemon=True).start()

    def process_request(self, request: Any, client_address: Any) -> None:
        self._clients.add(request)
        super().process_request(request, client_address)

    def finish_request(self, request: Any, client_address: Any) -> None:
        try:
            with suppress(ConnectionError):  # a controller may die at any moment
                self._talk(request)
        finally:
            self._clients.discard(request)

    def close(self) -> None:
        if self.socket.fileno() < 0:
            return
        self.shutdown()
        self.server_close()
        for client in self._clients.copy():
            with suppress(OSError):  # it has just gone by itself
                client.shutdown(socket.SHUT_RDWR)
        if isinstance(self._place, Path):
            self._place.unlink(missing_ok=True)


def _remove_if_abandoned(path: Path) -> None:
    """A rig that was killed leaves its socket's name behind."""
    if path.is_socket():
        with socket.socket(socket.AF_UNIX) as caller:
            caller.setblocking(False)
            try:
                caller.connect(str(path))
            except ConnectionRefusedError:
                path.unlink()


def receive(peer: socket.socket, count: int) -> bytes:
    data = b""
    while len(data) < count:
        more = peer.recv(count - len(data))
        if not more:
            raise ConnectionError("the other end has gone")
        data += more
    return data
