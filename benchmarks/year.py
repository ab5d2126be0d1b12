"""A simulated year's time beside python-microgrid's, and how time and memory grow with the days."""

import argparse
import resource
import subprocess
import time
from pathlib import Path

from controller.site.loading import load_site
from hil.studies.inputs.year import build_year
from hil.studies.year_run import YearRun

# The peer's first off-grid plant (PV, battery, generator) under its rules. Only the run is timed.
PEER = """
import time, warnings
warnings.simplefilter("ignore")
from pymgrid import Microgrid
from pymgrid.algos import RuleBasedControl
control = RuleBasedControl(Microgrid.from_scenario(microgrid_number=2))
start = time.perf_counter()
hours = len(control.run())
print(time.perf_counter() - start, hours)
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", help="a Python with python-microgrid and numpy 1.26")
    parser.add_argument("--load", type=Path)
    arguments = parser.parse_args()

    year_s = {}
    for strategy, years in (("load-following", 1), ("cycle-charging", 4)):
        site = load_site("village", [f"control.strategy={strategy}"])
        run = YearRun(build_year(site, None, arguments.load, 10))
        start_s = time.perf_counter()
        for number in range(1, years + 1):
            for _ in range(8760):
                run.run_hour()
            took_s = time.perf_counter() - start_s
            year_s.setdefault(strategy, took_s)
            peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(f"{strategy}, {number} y: {took_s:.1f} s, {run.loop.steps} steps, peak {peak_mb:.1f} MB")

    if arguments.peer_python:
        peer_s, hours = subprocess.check_output([arguments.peer_python, "-c", PEER], text=True).split()[-2:]
        print(f"python-microgrid, {hours} h: {float(peer_s):.1f} s")
        for strategy, took_s in year_s.items():
            print(f"{strategy}: {took_s / float(peer_s):.2f} times the peer")


if __name__ == "__main__":
    main()
