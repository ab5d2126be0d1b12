"""Writes to one open file: rows, their roll-ups, retention and the size cap."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from pathlib import Path

from controller.history.rows import LEVELS, ROLL_UPS, DamagedRowError, Period, Record
from controller.history.schema import PERIOD_COLUMNS, Layouts, migrate, version_of

PAGE_BYTES = 2048  # a flush touches a dozen pages beside its samples; measured, this size writes least
LOG_PAGES = 2000
KEEP_DETAIL_S = 400 * 86400  # quarters and events: this month can be compared with last year's
PRUNE_EVERY_S = 6 * 3600
CHECK_WHOLE_BYTES = 20e6  # checking a larger file at once would hold up the first alarm
PATROL_ROWS = 500
# What the size cap takes, in order. It spares each one's newest rows, so the present is always on record.
SACRIFICES = (
    ("sample", "1"),
    ("quarter", "1"),
    ("record", "kind = 'event'"),
    ("hour", "1"),
    ("record", "1"),
    ("day", "1"),
)
SPARED_ROWS = 60


class Database:
    """After any error, close it and open another: what it has cached may have been rolled back."""

    def __init__(self, path: Path, keep_samples_s: float, max_bytes: float) -> None:
        self.path = path
        self._keep_samples_s = keep_samples_s
        self._log_pages = max(1, min(LOG_PAGES, int(max_bytes / PAGE_BYTES / 20)))
        self._most_pages = int(max_bytes / PAGE_BYTES) - 3 * self._log_pages
        self._connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
        self._run = self._connection.execute
        self._layouts = Layouts(self._connection)
        self._patrolled = dict.fromkeys((*LEVELS, "record"), 0)
        self._inode = 0
        self._run_s = self._prune_at_s = 0.0

    def prepare(self) -> None:
        """Not in the constructor: a corrupt file must be moved before closing it folds in its log."""
        if version_of(self._connection) <= 0:
            if self._number("SELECT count(*) FROM sqlite_master"):
                raise DamagedRowError("it is another program's database")
            self._run(f"PRAGMA page_size = {PAGE_BYTES}")
            self._run("PRAGMA auto_vacuum = INCREMENTAL")
        found = self.path.stat()
        self._inode = found.st_ino
        if found.st_size < CHECK_WHOLE_BYTES and self._run("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
            raise DamagedRowError("it fails SQLite's check")
        for setting in (
            "journal_mode = WAL",
            "synchronous = FULL",
            "secure_delete = OFF",  # Debian's default writes zeros over every deleted page
            "temp_store = MEMORY",
            f"wal_autocheckpoint = {self._log_pages}",
            f"journal_size_limit = {2 * self._log_pages * PAGE_BYTES}",
        ):
            self._run(f"PRAGMA {setting}")
        migrate(self._connection)
        self._run_s = self._number("SELECT run_s FROM day ORDER BY seq DESC LIMIT 1")

    def close(self) -> None:
        self._connection.close()

    def is_in_place(self) -> bool:
        """Writes to a deleted file succeed, and are lost."""
        return self.path.exists() and self.path.stat().st_ino == self._inode

    def last_believed_s(self) -> float:
        newest = "WHERE clock != 'suspect' ORDER BY seq DESC LIMIT 1"
        by_samples = self._number(f"SELECT end_s FROM day {newest}")
        return max(by_samples, self._number(f"SELECT time_s FROM record {newest}"))

    def write(self, samples: Iterable[Period], records: Sequence[Record]) -> None:
        """One synced transaction, so the roll-ups agree with the samples after any crash."""
        self._run("BEGIN IMMEDIATE")
        self._add_samples(samples)
        self._connection.executemany(
            "INSERT INTO record VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [(self._run_s, *record[:5], json.dumps(record.values), *record[6:]) for record in records],
        )
        self._run("COMMIT")

    def tidy(self) -> None:
        self._run("BEGIN IMMEDIATE")
        if self._run_s >= self._prune_at_s:
            self._prune_at_s = self._run_s + PRUNE_EVERY_S
            self._expire("quarter", "1", KEEP_DETAIL_S)
            self._expire("record", "kind = 'event'", KEEP_DETAIL_S)
        if self._used_pages() > self._most_pages:
            self._make_room()
        self._run("COMMIT")
        # Free pages are used again, so the file need shrink only when it is over the cap.
        if (excess := int(self._number("PRAGMA page_count")) - self._most_pages) > 0:
            self._connection.executescript(f"PRAGMA incremental_vacuum({excess}); PRAGMA wal_checkpoint")
        self._patrol()

    def _add_samples(self, samples: Iterable[Period]) -> None:
        # Each level's newest row stays open, and is written once however many samples join it.
        growing: dict[str, tuple[int | None, float, Period]] = {}
        for sample in samples:
            if not growing:
                # Here, so that the new samples take the pages just freed, and each is written only once.
                self._expire("sample", "1", self._keep_samples_s)
                growing = self._newest_roll_ups()
            self._run_s += sample.end_s - sample.start_s
            self._put("sample", None, self._run_s, sample)
            for level, length_s in ROLL_UPS.items():
                row = growing.get(level)
                if row and row[2].runs_into(sample, length_s):
                    growing[level] = (row[0], self._run_s, row[2].plus(sample))
                    continue
                if row:
                    self._put(level, *row)
                growing[level] = (None, self._run_s, sample)
        for level, row in growing.items():
            self._put(level, *row)

    def _newest_roll_ups(self) -> dict[str, tuple[int | None, float, Period]]:
        return {
            level: (seq, run_s, self._layouts.period(level, row))
            for level in ROLL_UPS
            for seq, run_s, *row in self._run(
                f"SELECT seq, run_s, {PERIOD_COLUMNS} FROM {level} ORDER BY seq DESC LIMIT 1"
            ).fetchall()
        }

    def _put(self, level: str, seq: int | None, run_s: float, period: Period) -> None:
        # An update leaves start_s alone, and so does not write its index again.
        self._run(
            f"INSERT INTO {level} VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (seq) DO UPDATE SET "
            "run_s = excluded.run_s, end_s = excluded.end_s, layout = excluded.layout, "
            "figures = excluded.figures",
            (seq, run_s, *self._layouts.row(level, period)),
        )

    def _expire(self, table: str, which: str, keep_s: float) -> None:
        first_kept = f"SELECT seq FROM {table} WHERE run_s > ? ORDER BY seq LIMIT 1"
        self._run(f"DELETE FROM {table} WHERE {which} AND seq < ({first_kept})", (self._run_s - keep_s,))

    def _make_room(self) -> None:
        target = self._most_pages * 0.98  # a margin, so that not every flush has to delete
        for table, which in SACRIFICES:
            rows = f"SELECT seq FROM {table} WHERE {which}"
            spared = self._number(f"{rows} ORDER BY seq DESC LIMIT 1 OFFSET {SPARED_ROWS - 1}")
            oldest = f"DELETE FROM {table} WHERE seq IN ({rows} AND seq < ? ORDER BY seq LIMIT 20)"
            while self._used_pages() > target and self._run(oldest, (spared,)).rowcount:
                pass

    def _patrol(self) -> None:
        """Reads on through the old rows, which no write would ever find damaged."""
        for table, after in self._patrolled.items():
            columns = "text" if table == "record" else PERIOD_COLUMNS
            query = f"SELECT seq, {columns} FROM {table} WHERE seq > ? ORDER BY seq LIMIT {PATROL_ROWS}"
            rows = self._run(query, (after,)).fetchall()
            if table != "record":
                for row in rows:
                    self._layouts.period(table, row[1:], ())
            self._patrolled[table] = rows[-1][0] if len(rows) == PATROL_ROWS else 0

    def _used_pages(self) -> float:
        return self._number("PRAGMA page_count") - self._number("PRAGMA freelist_count")

    def _number(self, query: str) -> float:
        rows = self._run(query).fetchall()
        return float(rows[0][0]) if rows else 0.0
