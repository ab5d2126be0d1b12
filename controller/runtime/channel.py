"""Messages between Forebay's processes. The kernel's buffer is the bound, and neither end ever waits."""

import json
import socket
from typing import Any

Message = dict[str, Any]

MAX_BYTES = 200_000
BUFFER_BYTES = 1_000_000  # the kernel may grant less


class Channel:
    def __init__(self, end: socket.socket) -> None:
        self.socket = end
        end.setblocking(False)
        end.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, BUFFER_BYTES)
        self.buffer = bytearray(MAX_BYTES)
        self.closed = False  # by the other end

    @classmethod
    def pair(cls) -> tuple["Channel", socket.socket]:
        """Our end, and the socket to hand to a child."""
        ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        return cls(ours), theirs

    @classmethod
    def inherited(cls, descriptor: int) -> "Channel":
        return cls(socket.socket(fileno=descriptor))

    def send(self, message: Message | list[Any]) -> bool:
        """False if the other end is gone or too far behind; nothing of the message is then sent."""
        try:
            self.socket.send(json.dumps(message, separators=(",", ":")).encode())
        except OSError:
            return False
        return True

    def receive(self, most: int = 1000) -> list[Message]:
        return [json.loads(line) for line in self.receive_raw(most)]

    def receive_raw(self, most: int = 1000) -> list[bytes]:
        messages: list[bytes] = []
        while len(messages) < most and not self.closed:
            try:
                size = self.socket.recv_into(self.buffer)
            except BlockingIOError:
                break
            except ConnectionResetError:
                continue  # it died with our messages unread; its own may still be waiting
            except OSError:
                size = 0
            if size:
                messages.append(bytes(memoryview(self.buffer)[:size]))
            self.closed = not size
        return messages

    def hang_up(self) -> None:
        """The other end can still read all that was sent."""
        self.socket.shutdown(socket.SHUT_WR)

    def close(self) -> None:
        self.socket.close()
