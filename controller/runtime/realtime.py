"""What keeps the fast process punctual: priority, locked memory, and garbage collected only when idle."""

import ctypes
import gc
import os
import resource
import sys
from pathlib import Path

LOOP_PRIORITY = 50
# Below the loop, and above everything else, because the loop waits for whichever thread holds the GIL.
HELPER_PRIORITY = 40
SWITCH_INTERVAL_S = 0.0002  # and then for this long at most
MCL_CURRENT, MCL_FUTURE, MCL_ONFAULT = 1, 2, 4
CAP_IPC_LOCK = 14
SLACK_NEEDED_S = 0.005
OVERDUE = 20  # with no slack for this many times the usual garbage, collect anyway


def raise_priority(priority: int = HELPER_PRIORITY) -> bool:
    """For the calling thread. Its children and threads start at ordinary priority."""
    try:
        os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(priority))
    except OSError:
        return False
    return True


def lower_priority() -> None:
    if os.sched_getparam(0).sched_priority:
        os.sched_setscheduler(0, os.SCHED_OTHER | os.SCHED_RESET_ON_FORK, os.sched_param(0))


def lock_memory() -> bool:
    """Only where there is no limit: under one, some later allocation would fail instead."""
    unlimited = resource.getrlimit(resource.RLIMIT_MEMLOCK)[0] == resource.RLIM_INFINITY
    if not unlimited and not int(_own_status("CapEff"), 16) >> CAP_IPC_LOCK & 1:
        return False
    return not ctypes.CDLL(None).mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT)


def resident_mb() -> float:
    return int(_own_status("VmRSS")) / 1024


def _own_status(key: str) -> str:
    return Path("/proc/self/status").read_text().partition(f"\n{key}:")[2].split()[0]


def take_over_garbage() -> None:
    """Call once everything is built. What exists then is never scanned again."""
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    gc.collect()
    gc.freeze()
    gc.disable()


def collect_garbage(slack_s: float) -> None:
    young, middle, old = gc.get_count()
    if young > 700 * (1 if slack_s > SLACK_NEEDED_S else OVERDUE):
        gc.collect(2 if old > 10 else 1 if middle > 10 else 0)
