"""A Modbus master and an MQTT subscriber that keep the service's SCADA interfaces busy, on loopback."""

import getpass
import os
import shutil
import socket
import subprocess
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion
from pymodbus.client import ModbusTcpClient
from pymodbus.exceptions import ModbusException

from controller.scada.register_map import BLOCK
from hil.rig.background import wait_for

HOST = "127.0.0.1"
BLOCKS = 10  # the plant's, and those of the first assets
POLL_S = 1.0
MOSQUITTO = shutil.which("mosquitto", path=f"{os.environ.get('PATH', '')}:/usr/sbin")


def free_port() -> int:
    with socket.create_server((HOST, 0)) as server:
        return int(server.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as caller:
        return caller.connect_ex((HOST, port)) == 0


class ModbusPoller:
    def __init__(self) -> None:
        self.port = free_port()
        self.overrides = [f"scada.modbus={{port: {self.port}}}"]
        self.reads = self.failures = 0
        self.leaving = threading.Event()

    @contextmanager
    def polling(self) -> Iterator[None]:
        wait_for(lambda: is_listening(self.port), "the Modbus server")
        with ThreadPoolExecutor(1) as pool:
            polls = pool.submit(self._poll)
            try:
                yield
            finally:
                self.leaving.set()
            polls.result()

    def _poll(self) -> None:
        with closing(ModbusTcpClient(HOST, port=self.port)) as client:
            while not self.leaving.wait(POLL_S):
                for block in range(BLOCKS):
                    try:
                        answered = not client.read_holding_registers(block * BLOCK, count=BLOCK).isError()
                    except (ModbusException, OSError):
                        answered = False
                        client.close()
                    self.reads += answered
                    self.failures += not answered


class MqttListener:
    """Without Mosquitto it asks nothing of the service, and `messages` is None."""

    def __init__(self, folder: Path) -> None:
        self.config, self.port = folder / "mosquitto.conf", free_port()
        section = f"scada.mqtt={{host: {HOST}, port: {self.port}, tls: false, period_s: {POLL_S}}}"
        self.overrides = [section] if MOSQUITTO else []
        self.messages = 0 if MOSQUITTO else None

    @contextmanager
    def listening(self) -> Iterator[None]:
        with ExitStack() as stack:
            if MOSQUITTO:
                self._start(MOSQUITTO, stack)
            yield

    def _start(self, mosquitto: str, stack: ExitStack) -> None:
        lines = [f"user {getpass.getuser()}", f"listener {self.port} {HOST}", "allow_anonymous true"]
        self.config.write_text("\n".join([*lines, "set_tcp_nodelay true", "log_dest none", ""]))
        broker = stack.enter_context(subprocess.Popen([mosquitto, "-c", self.config]))
        stack.callback(broker.terminate)
        wait_for(lambda: is_listening(self.port), "Mosquitto")
        client = Client(CallbackAPIVersion.VERSION2)
        client.on_connect = lambda *_: client.subscribe("forebay/#")
        client.on_message = self._count
        client.connect(HOST, self.port)
        client.loop_start()
        stack.callback(client.loop_stop)
        stack.callback(client.disconnect)

    def _count(self, *_: object) -> None:
        self.messages = (self.messages or 0) + 1
