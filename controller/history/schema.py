"""The tables, their version, and the file that holds them."""

import json
import sqlite3
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

from controller.history.rows import LEVELS, DamagedRowError, Layout, Period

FILE_NAME = "history.sqlite"

# `seq` orders the rows. `run_s` counts the seconds recorded so far: retention goes by it, not by a clock.
_LEVEL = """
CREATE TABLE {0} (seq INTEGER PRIMARY KEY, run_s REAL NOT NULL, start_s REAL NOT NULL, end_s REAL NOT NULL,
    clock TEXT NOT NULL, layout INTEGER NOT NULL, figures BLOB NOT NULL);
CREATE INDEX {0}_time ON {0} (start_s);
"""
_VERSION_1 = """
CREATE TABLE layout (id INTEGER PRIMARY KEY, names TEXT NOT NULL);
CREATE TABLE record (seq INTEGER PRIMARY KEY, run_s REAL NOT NULL, time_s REAL NOT NULL, clock TEXT NOT NULL,
    kind TEXT NOT NULL, asset TEXT NOT NULL, code TEXT NOT NULL, values_json TEXT NOT NULL,
    text TEXT NOT NULL, severity TEXT NOT NULL, who TEXT);
CREATE INDEX record_time ON record (time_s);
""" + "".join(_LEVEL.format(level) for level in LEVELS)

# Script n takes a file from version n to n + 1. To change the format, append one and never edit the others.
# Readers do not migrate: queries.py must go on reading every sample file in tests/history.
MIGRATIONS = (_VERSION_1,)
VERSION = len(MIGRATIONS)

PERIOD_COLUMNS = "start_s, end_s, clock, layout, figures"


def version_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def migrate(connection: sqlite3.Connection) -> None:
    for version in range(version_of(connection), len(MIGRATIONS)):
        connection.executescript(f"BEGIN; {MIGRATIONS[version]}; PRAGMA user_version = {version + 1}; COMMIT")


def read_only(path: Path) -> sqlite3.Connection:
    uri = f"{path.absolute().as_uri()}?mode=ro"
    connection = sqlite3.connect(uri, uri=True, isolation_level=None)
    try:
        version_of(connection)
    except sqlite3.Error as error:
        connection.close()
        # A reader that may not create the log's index can still read a file that has no log.
        locked_out = error.sqlite_errorname.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY"))
        if not locked_out or Path(f"{path}-wal").exists():
            raise
        return sqlite3.connect(f"{uri}&immutable=1", uri=True, isolation_level=None)
    return connection


def file_in_use(path: Path) -> Path:
    """The path itself, unless a later Forebay wrote it: then this version keeps a file beside it."""
    if path.exists():
        with closing(read_only(path)) as connection:
            if version_of(connection) > VERSION:
                return path.with_suffix(f".v{VERSION}{path.suffix}")
    return path


def json_list(text: Any) -> list[Any]:
    try:
        found = json.loads(text)
    except (ValueError, TypeError) as error:
        raise DamagedRowError("a row holds a broken list") from error
    if not isinstance(found, list):
        raise DamagedRowError("a row lacks its list")
    return found


class Layouts:
    """The lists of series that rows refer to. A site that changes adds one; none is ever altered."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._layouts: dict[tuple[int, bool], Layout] = {}
        self._numbers: dict[tuple[str, ...], int] = {}

    def get(self, number: int, level: str) -> Layout:
        key = (number, level != "sample")
        if key not in self._layouts:
            row = self._connection.execute("SELECT names FROM layout WHERE id = ?", (number,)).fetchone()
            self._layouts[key] = Layout(json_list(row and row[0]), key[1])
        return self._layouts[key]

    def period(self, level: str, row: Iterable[Any], names: Iterable[str] | None = None) -> Period:
        start_s, end_s, clock, number, blob = row
        if not (isinstance(start_s, float) and isinstance(end_s, float) and start_s < end_s):
            raise DamagedRowError("a row has no length")
        return Period(start_s, end_s, clock, self.get(number, level).unpack(blob, end_s - start_s, names))

    def row(self, level: str, period: Period) -> tuple[Any, ...]:
        names = tuple(sorted(period.figures))
        if names not in self._numbers:
            run, text = self._connection.execute, (json.dumps(names),)
            known = run("SELECT id FROM layout WHERE names = ?", text).fetchone()
            self._numbers[names] = (
                known[0] if known else run("INSERT INTO layout VALUES (NULL, ?)", text).lastrowid or 0
            )
        number = self._numbers[names]
        return (*period[:3], number, self.get(number, level).pack(period.figures))
