"""On PYTHONPATH, it makes an hour pass for the planner between two observations, so it plans at each.

Only the planner's own calendar runs fast. Its process saves and answers on the real clocks.
"""

import os
import sys

if "controller.planner" in sys.orig_argv:
    # The planner's process sets these before it loads numpy, and here numpy loads sooner.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
    from controller.planner.planner import Planner

    update = Planner.update

    def update_an_hour_later(planner, utc_s, seen):
        return update(planner, planner.last[0] + 3600 if planner.last else utc_s, seen)

    Planner.update = update_an_hour_later
