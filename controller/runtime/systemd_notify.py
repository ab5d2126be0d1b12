"""Tells systemd how the service is. Without systemd it does nothing."""

import os
import socket
from contextlib import suppress

RELOAD_WATCHDOG_US = 60_000_000  # no cycle runs while the new program starts


class Notifier:
    def __init__(self) -> None:
        address = os.environ.get("NOTIFY_SOCKET", "")
        self.address = "\0" + address[1:] if address.startswith("@") else address
        self.watchdog_us = int(os.environ.get("WATCHDOG_USEC", "0"))
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
        self.next_feed_s = 0.0

    def ready(self) -> None:
        self._send("READY=1" + (f"\nWATCHDOG_USEC={self.watchdog_us}" if self.watchdog_us else ""))

    def cycle_completed(self, now_s: float) -> None:
        """The only thing that feeds the watchdog."""
        if self.watchdog_us and now_s >= self.next_feed_s:
            self.next_feed_s = now_s + self.watchdog_us / 5e6
            self._send("WATCHDOG=1")

    def stopping(self, within_s: float) -> None:
        self._send(f"STOPPING=1\nEXTEND_TIMEOUT_USEC={round(within_s * 1e6)}")

    def reloading(self) -> None:
        self._send("RELOADING=1" + (f"\nWATCHDOG_USEC={RELOAD_WATCHDOG_US}" if self.watchdog_us else ""))

    def close(self) -> None:
        self.socket.close()

    def _send(self, text: str) -> None:
        if self.address:
            with suppress(OSError):  # a busy systemd must not hold up the loop; the next one will do
                self.socket.sendto(text.encode(), self.address)
