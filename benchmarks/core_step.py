"""How much of its period one step of the core takes, in a plant that keeps it busy."""

import argparse
import time
from statistics import quantiles

from controller.core.controller import Controller
from controller.site.loading import load_site
from hil.closed_loop import ClosedLoop
from hil.demo_script import demo_site, demo_surroundings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", nargs="?", default="village")
    parser.add_argument("--cycles", type=int, default=60_000)
    arguments = parser.parse_args()
    site = demo_site(load_site(arguments.site))
    period_s = site.control.period_ms / 1000

    # A second core is fed the same readings, so that only the core is inside the timer.
    loop, timed, times_us = ClosedLoop(site, demo_surroundings(site)), Controller(site), []
    for count in range(1, arguments.cycles):
        loop.step_to(count * period_s)
        image = loop.sensors.image
        start_ns = time.perf_counter_ns()
        timed.step(count * period_s, image)
        times_us.append((time.perf_counter_ns() - start_ns) / 1000)
    cuts = quantiles(times_us, n=100)
    for name, time_us in (("p50", cuts[49]), ("p99", cuts[98])):
        print(f"{name}: {time_us:.0f} µs, {time_us / 1e6 / period_s:.2%} of the period")


if __name__ == "__main__":
    main()
