"""One link's traffic: reads at their own rates, writes ahead of them, and patience for each device."""

import threading
from collections import deque
from collections.abc import Callable, Collection
from dataclasses import dataclass
from math import inf
from typing import Literal, NamedTuple

from drivers.device import Clock, Device, DeviceError, Point, Quality, Read
from drivers.link import Bus

DOWN_AFTER = 3  # failures in a row; one garbled frame is ordinary
FIRST_RETRY_S = 0.05
LONGEST_RETRY_S = 5.0
WRITE_GAP_S = 0.2  # between writes of a moving setpoint
WRITE_SHARE = 0.2  # and the most of the link's time that one may take
IDLE_S = 1.0


class Sample(NamedTuple):
    number: float | None
    time_s: float
    quality: Quality
    note: str = ""


class News(NamedTuple):
    """A change in a device's health. Each is told once."""

    device: str
    kind: Literal["down", "back", "unconfirmed", "confirmed"]
    detail: str = ""


@dataclass(slots=True)
class Health:
    name: str
    failures: int = 0  # in a row
    not_before_s: float = -inf
    error: str = ""
    exchanges: int = 0
    errors: int = 0

    @property
    def down(self) -> bool:
        return self.failures >= DOWN_AFTER


@dataclass(slots=True)
class Job:
    health: Health
    due_s: float = -inf
    failures: int = 0


@dataclass(slots=True, kw_only=True)
class ReadJob(Job):
    read: Read


@dataclass(slots=True, kw_only=True)
class WriteJob(Job):
    """`wanted` is the only field that the loop's thread sets."""

    device: Device
    name: str
    point: Point
    wanted: tuple[float, int] | None = None  # the value, and its urgency from 0 to 2
    written: float | None = None
    tried: float | None = None
    refresh_due_s: float = inf

    def is_confirmed(self) -> bool:
        return self.wanted is None or not self.is_news(*self.wanted)

    def is_news(self, value: float, urgency: int) -> bool:
        if self.written is None:
            return True
        return abs(value - self.written) > (0 if urgency else self.point.resolution)


class Poller:
    """`service` does one exchange. A thread calls it, or the loop does for a link that never waits."""

    def __init__(self, bus: Bus, clock: Clock, inline: bool = False) -> None:
        self.bus = bus
        self.clock = clock
        self.inline = inline
        self.samples: dict[tuple[str, str], Sample] = {}
        self.health: dict[str, Health] = {}
        self.news: deque[News] = deque(maxlen=200)
        self.reads: list[ReadJob] = []
        self.writes: list[WriteJob] = []
        self.changed = threading.Event()
        self.stopping = False
        self.thread: threading.Thread | None = None

    def add_reads(self, name: str, device: Device, points: Collection[str]) -> None:
        health = self.health.setdefault(name, Health(name))
        self.reads += [ReadJob(health, read=read) for read in device.reads(points)]

    def add_write(self, name: str, device: Device, point_name: str, point: Point) -> WriteJob:
        job = WriteJob(
            self.health.setdefault(name, Health(name)), device=device, name=point_name, point=point
        )
        self.writes.append(job)
        return job

    def service(self) -> float:
        """Do the most pressing exchange that is due. Returns the seconds until the next."""
        now_s = self.clock.now()
        best: Job | None = None
        best_due_s, best_urgency = now_s + IDLE_S, 0
        for write in self.writes:
            due_s, urgency = self._write_due(write)
            if (urgency, -due_s) > (best_urgency, -best_due_s):
                best, best_due_s, best_urgency = write, due_s, urgency
        if not best_urgency:
            for read in self.reads:
                due_s = read.due_s if read.due_s > read.health.not_before_s else read.health.not_before_s
                if due_s < best_due_s:
                    best, best_due_s = read, due_s
        if best is None or best_due_s > now_s:
            return best_due_s - now_s
        self._exchange(best, now_s)
        return 0.0

    def service_reads(self) -> None:
        now_s = self.clock.now()
        for read in self.reads:
            if read.due_s <= now_s + 1e-6 and read.health.not_before_s <= now_s:
                self._exchange(read, now_s)

    def service_writes(self) -> None:
        now_s = self.clock.now()
        for write in self.writes:
            if self._write_due(write)[0] <= now_s:
                self._exchange(write, now_s)

    def _write_due(self, job: WriteJob) -> tuple[float, int]:
        if job.wanted is None:
            return inf, 0
        value, urgency = job.wanted
        if not job.is_news(value, urgency):
            return max(job.refresh_due_s, job.health.not_before_s), 0
        # A new urgent value gets one try at once, even on a device that is being left alone.
        if urgency and value != job.tried:
            return -inf, urgency
        return max(job.due_s, job.health.not_before_s), 0

    def _exchange(self, job: Job, start_s: float) -> None:
        job.health.exchanges += 1
        try:
            if isinstance(job, ReadJob):
                self._read(job, start_s)
            elif isinstance(job, WriteJob):
                self._write(job, start_s)
        except DeviceError as error:
            self._failed(job, str(error))
        except Exception as error:  # noqa: BLE001 - a driver's bug must cost one device, not the plant
            self._failed(job, f"its driver failed with {error!r}")
        else:
            if job.failures or job.health.failures:
                self._recovered(job)

    def _read(self, job: ReadJob, start_s: float) -> None:
        values = job.read.fetch()
        now_s, device = self.clock.now(), job.health.name
        for name, (number, quality, note) in values.items():
            self.samples[device, name] = Sample(number, now_s, quality, note)
        job.due_s = max(start_s + job.read.period_s, now_s)

    def _write(self, job: WriteJob, start_s: float) -> None:
        assert job.wanted is not None
        job.tried = value = job.wanted[0]
        job.written = None  # a write that fails may still have arrived
        job.device.write(job.name, value)
        job.written = value
        now_s = self.clock.now()
        job.due_s = start_s if self.inline else start_s + max(WRITE_GAP_S, (now_s - start_s) / WRITE_SHARE)
        job.refresh_due_s = start_s + (job.point.refresh_s or inf)

    def _failed(self, job: Job, error: str) -> None:
        health, now_s = job.health, self.clock.now()
        job.failures += 1
        job.due_s = now_s + _back_off_s(job.failures)
        health.failures += 1
        health.errors += 1
        health.error = error
        if health.down:
            health.not_before_s = now_s + _back_off_s(health.failures)
        if health.failures == DOWN_AFTER:
            self.news.append(News(health.name, "down", error))
            for read in self.reads:
                if read.health is health:
                    self._forget(read, now_s, error)
        elif job.failures == DOWN_AFTER and not health.down:
            if isinstance(job, WriteJob):
                self.news.append(News(health.name, "unconfirmed", f"{job.name}: {error}"))
            elif isinstance(job, ReadJob):
                self._forget(job, now_s, error)

    def _forget(self, job: ReadJob, now_s: float, error: str) -> None:
        for name in job.read.points:
            self.samples[job.health.name, name] = Sample(None, now_s, "missing", error)

    def _recovered(self, job: Job) -> None:
        health = job.health
        if health.down:
            self.news.append(News(health.name, "back"))
            # It may have lost power, and with it everything that it was told.
            for other in (*self.reads, *self.writes):
                if other.health is health and other is not job:
                    other.due_s, other.failures = -inf, 0
                    if isinstance(other, WriteJob) and not other.point.persistent:
                        other.written = None
        elif isinstance(job, WriteJob) and job.failures >= DOWN_AFTER:
            self.news.append(News(health.name, "confirmed", job.name))
        job.failures = health.failures = 0
        health.not_before_s, health.error = -inf, ""

    def start(self, name: str, prepare: Callable[[], object]) -> None:
        self.thread = threading.Thread(target=self._run, args=[prepare], name=f"poll {name}", daemon=True)
        self.thread.start()

    def _run(self, prepare: Callable[[], object]) -> None:
        prepare()
        while not self.stopping:
            self.changed.clear()
            wait_s = self.service()
            if wait_s > 0:
                self.changed.wait(wait_s)

    def close(self) -> None:
        self.stopping = True
        self.changed.set()
        if self.thread is not None:
            self.thread.join(LONGEST_RETRY_S)
        self.bus.close()


def _back_off_s(failures: int) -> float:
    return min(LONGEST_RETRY_S, FIRST_RETRY_S * 2.0 ** min(failures - 1, 16))
