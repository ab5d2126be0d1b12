"""I2C transfers over a socket, between a controller and the twins in a rig.

A request is the address, the number of bytes to write, the number to read, and the bytes to write. A reply
is the request's first three bytes, an errno, and, if that is 0, the bytes read.
"""

import errno
import os
import socket
import threading
from collections.abc import Mapping
from typing import Any

from drivers.clock import RealClock
from drivers.i2c.settings import I2cLink, bridge_address
from drivers.i2c.twins.port import TwinPort
from drivers.link import Twins, Venue
from drivers.listener import Listener, receive

TIMEOUT_S = 0.5


class BridgePort:
    """The bus drops it after a timeout, so a late reply is never taken for the next."""

    def __init__(self, bridge: str) -> None:
        address = bridge_address(bridge)
        if address is None:
            raise OSError("it is neither a full path nor HOST:PORT")
        self._socket = socket.socket(socket.AF_UNIX if isinstance(address, str) else socket.AF_INET)
        self._socket.settimeout(TIMEOUT_S)
        try:
            self._socket.connect(address)
        except OSError:
            self._socket.close()
            raise

    def transfer(self, address: int, data: bytes, count: int) -> bytes:
        head = bytes([address, len(data), count])
        self._socket.sendall(head + data)
        reply = receive(self._socket, 4)
        if reply[:3] != head:
            raise OSError("what answers there is not an I2C bridge")
        if reply[3]:
            raise OSError(reply[3], os.strerror(reply[3]))
        return receive(self._socket, count)

    def close(self) -> None:
        self._socket.close()


class BridgeServer:
    def __init__(self, link: I2cLink, twins: Twins, faults: set[str], venue: Venue) -> None:
        self._port = TwinPort(twins, faults, RealClock(), link.clock_khz)
        self._wires = threading.Lock()
        if venue.bench:  # a Pi cannot act as these chips, so the controller comes over the network
            own = bridge_address(link.bridge or "")
            port = own[1] if venue.keep_ports and isinstance(own, tuple) else 0
            self._listener = Listener((venue.host, port), self._talk)
            self._bridge = f"{venue.host}:{self._listener.server_address[1]}"
        else:
            path = venue.folder.absolute() / f"i2c-{link.bus}.sock"
            self._listener = Listener(path, self._talk)
            self._bridge = str(path)

    @property
    def reach(self) -> Mapping[str, Any]:
        return {"bridge": self._bridge}

    def close(self) -> None:
        self._listener.close()

    def _talk(self, client: socket.socket) -> None:
        while True:
            head = receive(client, 3)
            data = receive(client, head[1])
            try:
                with self._wires:
                    reply = b"\0" + self._port.transfer(head[0], data, head[2])
            except OSError as error:
                reply = bytes([error.errno or errno.EIO])
            client.sendall(head + reply)
