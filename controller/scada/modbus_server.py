"""The Modbus TCP listener. pymodbus's own neither limits its clients nor says which one wrote."""

import selectors
import socket
import struct
import threading
import time
from contextlib import suppress
from ipaddress import ip_address, ip_network

from controller.errors import InputError
from controller.runtime.backend import Backend
from controller.scada.interface import POLL_S, Interface
from controller.scada.modbus_registers import Registers
from controller.site.scada import ModbusServerSettings

HEADER = struct.Struct(">HHHB")  # transaction, protocol, length from the unit on, unit
MAX_LENGTH = 254
RETRY_S = 2.0


class ModbusServer(Interface):
    CODE = "scada.down"

    def __init__(self, backend: Backend, settings: ModbusServerSettings) -> None:
        super().__init__(backend)
        self.settings = settings
        self.networks = [ip_network(entry) for entry in settings.allow_from]
        self.clients: set[socket.socket] = set()
        self.problem: str | None = None

    def problems(self) -> list[str | None]:
        return [self.problem]

    def run(self) -> None:
        host, port = self.settings.host, self.settings.port
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        while not self.closing.is_set():
            try:
                registers = Registers(self.backend, self.settings)
                with socket.create_server((host, port), family=family) as listener:
                    self.problem = None
                    self._accept(listener, registers)
            except InputError as error:
                self.problem = str(error)
            except OSError as error:
                self.problem = f"Modbus cannot be served on {host} port {port} ({error})"
            self.closing.wait(RETRY_S)
        for connection in self.clients.copy():
            with suppress(OSError):  # it has just ended by itself
                connection.shutdown(socket.SHUT_RDWR)

    def _accept(self, listener: socket.socket, registers: Registers) -> None:
        listener.setblocking(False)
        with selectors.DefaultSelector() as selector:
            selector.register(listener, selectors.EVENT_READ)
            while not self.closing.is_set():
                if selector.select(POLL_S):
                    with suppress(BlockingIOError, ConnectionError):  # the caller gave up
                        connection, (client, *_) = listener.accept()
                        self._admit(connection, client, registers)

    def _admit(self, connection: socket.socket, client: str, registers: Registers) -> None:
        if self.networks and not any(ip_address(client) in network for network in self.networks):
            refusal = "its address is not under allow_from"
        elif len(self.clients) >= self.settings.max_clients:
            refusal = "there are too many clients"
        else:
            self.clients.add(connection)
            threading.Thread(target=self._serve, args=[connection, client, registers], daemon=True).start()
            return
        connection.close()
        registers.audit_refusal("modbus-connect", refusal, client)

    def _serve(self, connection: socket.socket, client: str, registers: Registers) -> None:
        try:
            with suppress(ConnectionError, TimeoutError):
                while not self.closing.is_set():
                    deadline_s = time.monotonic() + self.settings.idle_s
                    number, protocol, length, unit = HEADER.unpack(_take(connection, HEADER.size, deadline_s))
                    if protocol != 0 or not 2 <= length <= MAX_LENGTH:
                        return  # not Modbus, and there is no telling where the next frame begins
                    reply = registers.answer(_take(connection, length - 1, deadline_s), client)
                    connection.sendall(HEADER.pack(number, 0, len(reply) + 1, unit) + reply)
        finally:
            self.clients.discard(connection)
            connection.close()


def _take(connection: socket.socket, size: int, deadline_s: float) -> bytes:
    data = b""
    while len(data) < size:
        if (left_s := deadline_s - time.monotonic()) <= 0:
            raise TimeoutError
        connection.settimeout(left_s)
        if not (part := connection.recv(size - len(data))):
            raise ConnectionResetError
        data += part
    return data
