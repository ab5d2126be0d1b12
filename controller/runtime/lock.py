"""The folder for Forebay's own data, and the lock that lets one process at a time drive the hardware."""

import errno
import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from controller.errors import InputError

SYSTEM_FOLDER = Path("/var/lib/forebay")
LOCK_NAME = "hardware.lock"
WRITER_LOCK_NAME = "writer.lock"
WRITER_PATIENCE_S = 2


class HardwareBusyError(InputError):
    """Another process holds the lock."""


def data_folder(option: Path | None) -> Path:
    """The folder may not exist yet."""
    if option is not None:
        return option
    if from_systemd := os.environ.get("STATE_DIRECTORY"):
        return Path(from_systemd.split(":")[0])  # a unit may list several
    return SYSTEM_FOLDER if SYSTEM_FOLDER.is_dir() else Path.home() / ".local" / "state" / "forebay"


@contextmanager
def hardware_lock(folder: Path) -> Iterator[None]:
    """The kernel lets go however the holder ends, so a lock is never stale and its file is never removed."""
    path = folder / LOCK_NAME
    descriptor = _open(path)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            pid = os.pread(descriptor, 20, 0).decode(errors="replace").strip()
            holder = f"process {pid}" if pid.isdigit() else "another process"
            fix = "stop it first (the service: sudo systemctl stop forebay)"
            raise HardwareBusyError(f"{path}: {holder} is using the hardware; {fix}") from error
        _sign(descriptor, f"{os.getpid()}\n")
        try:
            yield
        finally:
            _sign(descriptor, "")
    finally:
        os.close(descriptor)


def _open(path: Path) -> int:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            return os.open(path, os.O_RDWR | os.O_CREAT, 0o644)
        except OSError as error:
            # Another user's file can still be locked, and on a full or read-only card so can the folder.
            if not path.exists() and error.errno not in (errno.EROFS, errno.ENOSPC):
                raise
            return os.open(path if path.exists() else path.parent, os.O_RDONLY)
    except OSError as error:
        fix = "run as the user who owns the folder, or name another with --data"
        raise InputError(f"{path}: cannot be opened ({error.strerror}); {fix}") from error


def _sign(descriptor: int, text: str) -> None:
    # The pid only improves a message: a full card or another user's file must not stop the controller.
    with suppress(OSError):
        os.ftruncate(descriptor, 0)
        os.pwrite(descriptor, text.encode(), 0)


@contextmanager
def writers_turn(folder: Path) -> Iterator[None]:
    """A services process that outlives its loop is given a moment to write the last state."""
    descriptor = _open(folder / WRITER_LOCK_NAME)
    try:
        for _ in range(WRITER_PATIENCE_S * 20):
            with suppress(BlockingIOError):
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            time.sleep(0.05)
        yield
    finally:
        os.close(descriptor)
