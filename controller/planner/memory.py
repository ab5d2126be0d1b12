"""The hours that the planner has learned from, kept across restarts and steps of the wall clock."""

import json
from collections.abc import Mapping
from math import isfinite
from pathlib import Path

import structlog

from controller.planner.forecast import Hour
from controller.planner.planner import KEPT_HOURS
from controller.runtime.files import set_aside, write_whole

NAME = "planner.json"
VERSION = 1
SAVE_S = 6 * 3600.0


class Memory:
    """An hour is never overwritten, and leaves in the order learned, not by its date.

    So a wrong clock can mislabel the hours for which it lasts, but cannot touch the others.
    """

    def __init__(self, folder: Path) -> None:
        self.path = folder / NAME
        self.hours = self._read()
        self.unsaved = False
        self.next_save_s: float | None = None
        self.offered: set[int] = set()  # so that an hour that has left is not taken for a new one

    def before(self, hour: int) -> dict[int, Hour]:
        """Those that lie in the future by this clock wait for it to be put right."""
        return {number: self.hours[number] for number in sorted(self.hours) if number < hour}

    def learn(self, hours: Mapping[int, Hour]) -> None:
        for number in sorted(hours.keys() - self.offered - self.hours.keys()):
            self.hours[number] = hours[number]
            self.unsaved = True
        self.offered = set(hours)
        while len(self.hours) > KEPT_HOURS:
            del self.hours[next(iter(self.hours))]

    def save_if_due(self, monotonic_s: float) -> None:
        if self.next_save_s is None or monotonic_s >= self.next_save_s:
            self.next_save_s = monotonic_s + SAVE_S
            self.save()

    def save(self) -> None:
        if not self.unsaved:
            return
        rows = [[number, *hour] for number, hour in self.hours.items()]
        content = {"version": VERSION, "fields": Hour._fields, "hours": rows}
        try:
            write_whole(self.path, json.dumps(content, separators=(",", ":")).encode())
            self.unsaved = False
        except OSError as error:
            structlog.get_logger().warning("What the planner has learned was not saved.", why=str(error))

    def _read(self) -> dict[int, Hour]:
        try:
            content = json.loads(self.path.read_bytes())
            if (content["version"], content["fields"]) != (VERSION, list(Hour._fields)):
                raise ValueError("it has another format")
            hours = {int(number): Hour(*map(float, values)) for number, *values in content["hours"]}
            if not all(isfinite(value) for hour in hours.values() for value in hour):
                raise ValueError("it holds a value that is no number")
        except FileNotFoundError:
            return {}
        except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
            kept = set_aside(self.path).name
            structlog.get_logger().warning("The planner starts to learn anew.", why=str(error), kept_as=kept)
            return {}
        return hours
