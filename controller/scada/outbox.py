"""Messages that the broker has not acknowledged: bounded, in order, and kept across restarts."""

import heapq
import json
import sqlite3
import threading
import time
from collections import OrderedDict
from collections.abc import Container
from itertools import islice
from pathlib import Path
from typing import Any, Literal, NamedTuple

from controller.runtime.files import moment, seconds_since, set_aside

OUTBOX_NAME = "mqtt-queue.sqlite"
OUTBOX_VERSION = 1
SCHEMA = f"""
BEGIN;
CREATE TABLE messages (seq INTEGER PRIMARY KEY, kind TEXT NOT NULL, payload BLOB NOT NULL);
CREATE TABLE notes (id INTEGER PRIMARY KEY, content TEXT NOT NULL);
PRAGMA user_version = {OUTBOX_VERSION};
COMMIT;
"""

Kind = Literal["samples", "alarms"]
KINDS: tuple[Kind, ...] = ("samples", "alarms")  # in the order in which they are given up


class Message(NamedTuple):
    seq: int
    kind: Kind
    payload: bytes


class Outbox:
    """Only `flush` writes, so a message that is acknowledged soon never touches the disk."""

    def __init__(self, folder: Path, limit_bytes: int) -> None:
        self.path, self.limit_bytes = folder / OUTBOX_NAME, limit_bytes
        self.lock = threading.Lock()
        self.sizes: dict[Kind, OrderedDict[int, int]] = {kind: OrderedDict() for kind in KINDS}
        self.unsaved: dict[int, Message] = {}
        self.gone: list[int] = []  # still on disk
        self.lost = dict.fromkeys(KINDS, 0)
        self.bytes = self.seq = 0
        self.last_change = 0  # the number of the last alarm change taken
        self.saved_notes = self._notes()
        self.database: sqlite3.Connection | None = None
        self.disk_problem: str | None = None
        self.damage: str | None = None
        try:
            self._load()
        except (sqlite3.Error, OSError, ValueError, KeyError, TypeError) as error:
            self._start_afresh(error)
        self._make_room()

    def add(self, kind: Kind, content: dict[str, Any]) -> None:
        with self.lock:
            # From the clock, so that numbers handed out just before a power cut are not used again.
            self.seq = max(self.seq + 1, time.time_ns() // 1000)
            payload = encode({"seq": self.seq} | content)
            self.unsaved[self.seq] = Message(self.seq, kind, payload)
            self.sizes[kind][self.seq] = len(payload)
            self.bytes += len(payload)
            self._make_room()

    def oldest(self, count: int, skip: Container[int] = ()) -> list[Message]:
        with self.lock:
            waiting = (seq for seq in heapq.merge(*self.sizes.values()) if seq not in skip)
            try:
                return [self.unsaved.get(seq) or self._fetch(seq) for seq in islice(waiting, count)]
            except (sqlite3.Error, LookupError) as error:
                self._start_afresh(error)
                return []

    def acknowledge(self, message: Message) -> None:
        with self.lock:
            if message.seq in self.sizes[message.kind]:
                self._remove(message.kind, message.seq)
            else:
                self.lost[message.kind] -= 1  # it was given up while on its way

    def counts(self) -> dict[str, int]:
        with self.lock:
            waiting = {"waiting": sum(map(len, self.sizes.values()))}
            return waiting | {f"lost_{kind}": count for kind, count in self.lost.items()}

    def flush(self) -> None:
        """If the disk fails, the messages wait in memory, under the same limit."""
        with self.lock:
            notes = self._notes()
            if not (self.unsaved or self.gone or notes != self.saved_notes):
                self.disk_problem = None
                return
            content = json.dumps(notes | {"seq": self.seq, "taken": moment()})
            try:
                with self._open() as database:
                    database.executemany("DELETE FROM messages WHERE seq = ?", [[seq] for seq in self.gone])
                    database.executemany("INSERT INTO messages VALUES (?, ?, ?)", self.unsaved.values())
                    database.execute("REPLACE INTO notes VALUES (1, ?)", [content])
            except (sqlite3.Error, OSError, ValueError) as error:
                self.disk_problem = f"the queue cannot be written ({error})"
                return
            self.unsaved, self.gone, self.saved_notes, self.disk_problem = {}, [], notes, None

    def close(self) -> None:
        self.flush()
        with self.lock:
            self._shut()

    def _notes(self) -> dict[str, Any]:
        return {"lost": dict(self.lost), "last_change": self.last_change}

    def _open(self) -> sqlite3.Connection:
        if self.database is None:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self.database = sqlite3.connect(self.path, check_same_thread=False)
        (version,) = self.database.execute("PRAGMA user_version").fetchone()
        if version == 0:
            self.database.executescript(SCHEMA)
        elif version != OUTBOX_VERSION:
            raise ValueError(f"its format is {version}")
        return self.database

    def _shut(self) -> None:
        if self.database is not None:
            self.database.close()
            self.database = None

    def _load(self) -> None:
        if not self.path.exists():
            return
        database = self._open()
        for seq, kind, size in database.execute("SELECT seq, kind, length(payload) FROM messages ORDER BY 1"):
            self.sizes[kind][seq] = size
            self.bytes += size
        for (content,) in database.execute("SELECT content FROM notes"):
            notes = json.loads(content)
            self.seq, self.lost = int(notes["seq"]), {kind: int(notes["lost"][kind]) for kind in KINDS}
            if seconds_since(notes["taken"]) is not None:  # a reboot numbers the changes afresh
                self.last_change = int(notes["last_change"])
        self.saved_notes = self._notes()

    def _start_afresh(self, error: Exception) -> None:
        self._shut()
        self.damage = f"the queue was unreadable ({error}); it is kept as {set_aside(self.path).name}"
        for kind, sizes in self.sizes.items():
            for seq in [seq for seq in sizes if seq not in self.unsaved]:
                self._remove(kind, seq)
                self.lost[kind] += 1
        self.gone = []

    def _fetch(self, seq: int) -> Message:
        rows = self._open().execute("SELECT seq, kind, payload FROM messages WHERE seq = ?", [seq]).fetchall()
        return Message(*rows[0])

    def _make_room(self) -> None:
        for kind in KINDS:
            while self.bytes > self.limit_bytes and self.sizes[kind]:
                self._remove(kind, next(iter(self.sizes[kind])))
                self.lost[kind] += 1

    def _remove(self, kind: Kind, seq: int) -> None:
        self.bytes -= self.sizes[kind].pop(seq)
        if self.unsaved.pop(seq, None) is None:
            self.gone.append(seq)


def encode(content: dict[str, Any]) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode()
