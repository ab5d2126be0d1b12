"""Logins in progress, and the limit on guessing. Memory only, bounded, and used from the event loop alone."""

import secrets
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from controller.panel.accounts import Account, token_digest

SESSIONS_PER_ACCOUNT = 100
WINDOW_S = 60
FAILURES_PER_ADDRESS, FAILURES_IN_ALL = 5, 20


class Session(NamedTuple):
    account: Account
    ends_s: float


class Sessions:
    def __init__(self, length_s: float, clock: Callable[[], float]) -> None:
        self.length_s, self._clock = length_s, clock
        self._open: dict[str, Session] = {}

    def begin(self, account: Account) -> str:
        now_s = self._clock()
        self._open = {key: each for key, each in self._open.items() if now_s < each.ends_s}
        own = [key for key, each in self._open.items() if each.account == account]
        if len(own) >= SESSIONS_PER_ACCOUNT:
            del self._open[own[0]]
        cookie = secrets.token_urlsafe(32)
        self._open[token_digest(cookie)] = Session(account, now_s + self.length_s)
        return cookie

    def find(self, cookie: str) -> Account | None:
        session = self._open.get(token_digest(cookie))
        return session.account if session and self._clock() < session.ends_s else None

    def end(self, cookie: str) -> None:
        self._open.pop(token_digest(cookie), None)


class Attempt(NamedTuple):
    time_s: float
    address: str
    local: bool


class Attempts:
    """An attempt counts as failed until it is forgiven, so that many at once gain nothing."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._failed: deque[Attempt] = deque()

    def begin(self, address: str, local: bool) -> Attempt | None:
        """None if there were too many. The network's failures never lock out the screen at the plant."""
        now_s = self._clock()
        while self._failed and self._failed[0].time_s <= now_s - WINDOW_S:
            self._failed.popleft()
        alike = [each.address for each in self._failed if each.local == local]
        if len(alike) >= FAILURES_IN_ALL or alike.count(address) >= FAILURES_PER_ADDRESS:
            return None
        self._failed.append(Attempt(now_s, address, local))
        return self._failed[-1]

    def forgive(self, attempt: Attempt) -> None:
        if attempt in self._failed:
            self._failed.remove(attempt)
