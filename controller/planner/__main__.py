"""Started by the fast process, with the descriptor of its channel."""

import os
import signal
import sys

from controller.runtime.channel import Channel
from controller.runtime.logs import configure_logs

LOWEST_PRIORITY = 19


def main(channel: Channel) -> None:
    # It ends when the fast process does, and saves what it has learned.
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    os.setpriority(os.PRIO_PROCESS, 0, LOWEST_PRIORITY)
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
    configure_logs()
    # Only now, because numpy reads those settings and starts its threads as it loads.
    from controller.planner.process import serve

    serve(channel)


main(Channel.inherited(int(sys.argv[1])))
