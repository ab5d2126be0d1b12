"""Posts each change of an alarm. The address is a secret, so no error's own text is ever passed on."""

import http.client
import json
import socket
import ssl
import time
from contextlib import closing
from math import inf
from typing import Any
from urllib.parse import SplitResult, urlsplit

import structlog

from controller.errors import InputError
from controller.runtime.backend import Backend
from controller.scada.interface import POLL_S, Interface, read_secret
from controller.site.scada import WebhookSettings

LONGEST_PAUSE_S = 600.0
NEWS_S = 3600.0  # a failure is then forgotten, and the clearing of its alarm tries the address again
WORTH_RETRYING = (408, 425, 429)  # and all from 500
CAUSES: tuple[tuple[type[Exception], str], ...] = (
    (TimeoutError, "no answer came in time"),
    (ssl.SSLCertVerificationError, "the server's certificate is not trusted"),
    (socket.gaierror, "the server's name is not found"),
    (ConnectionRefusedError, "the connection was refused"),
)


class Webhook(Interface):
    CODE = "webhook.down"

    def __init__(self, backend: Backend, settings: WebhookSettings) -> None:
        super().__init__(backend)
        self.settings = settings
        self.address_problem: str | None = None
        self.failure: str | None = None
        self.failed_s = -inf
        self.given_up = 0

    def problems(self) -> list[str | None]:
        return [self.address_problem, self.failure if time.monotonic() - self.failed_s < NEWS_S else None]

    def run(self) -> None:
        after = 0
        while not self.closing.is_set():
            try:
                self._address()  # a mistake shows before there is an alarm to send
                self.address_problem = None
                for change in self.alarm_changes(after):
                    self._deliver(change)
                    after = change["number"]
            except InputError as error:
                self.address_problem = str(error)
            self.closing.wait(POLL_S)

    def _address(self) -> SplitResult:
        text = read_secret(self.backend.folder, self.settings.url_file, "url_file").strip()
        try:
            url = urlsplit(text)
            plain = text.isascii() and text.isprintable() and " " not in text and "@" not in url.netloc
            if plain and url.scheme in ("http", "https") and url.hostname and url.port != 0:
                url.hostname.encode("idna")  # as connecting will
                return url
        except ValueError:
            pass  # its text quotes the address
        raise InputError("url_file must hold an http:// or https:// address, in ASCII and with no user name")

    def _deliver(self, change: dict[str, Any]) -> None:
        for attempt in range(self.settings.attempts):
            pause_s = min(self.settings.retry_s * 2 ** (attempt - 1), LONGEST_PAUSE_S) if attempt else 0
            if self.closing.wait(pause_s):
                return
            try:
                status = self._post(json.dumps(change).encode())
            except (OSError, http.client.HTTPException) as error:
                causes = (words for kind, words in CAUSES if isinstance(error, kind))
                self._fail(next(causes, f"the exchange failed ({type(error).__name__})"))
                continue
            if 200 <= status < 300:
                self.failure = None
                return
            self._fail(f"the server answered {status}")
            if status < 500 and status not in WORTH_RETRYING:
                break
        self.given_up += 1
        structlog.get_logger().warning("The webhook gave up a change.", alarm=change["id"], why=self.failure)
        self._fail(f"{self.failure}; changes given up: {self.given_up}")

    def _fail(self, words: str) -> None:
        self.failure, self.failed_s = words, time.monotonic()

    def _post(self, body: bytes) -> int:
        """http.client follows no redirect and uses no proxy. The answer's body is never read."""
        url = self._address()
        kind = http.client.HTTPSConnection if url.scheme == "https" else http.client.HTTPConnection
        target = (url.path or "/") + (f"?{url.query}" if url.query else "")
        with closing(kind(url.netloc, timeout=self.settings.timeout_s)) as connection:
            connection.request("POST", target, body, {"Content-Type": "application/json"})
            with connection.getresponse() as response:
                return response.status
