"""`forebay bench timing` with a crowd on the panel: live clients, one that never reads, and year charts."""

import argparse
import json
import socket
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from operator import truediv
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

from history import DAY_S, NAMES, POINTS, write_past

from hil.timing_bench import bench_timing

CLIENTS = 50
CHART_EVERY_S = 2.0
fetch = build_opener(ProxyHandler({})).open


class Crowd:
    def __init__(self, start_s: float, days: int, clients: int = CLIENTS) -> None:
        self.clients = clients
        names = ",".join(NAMES[:: len(POINTS)][:6])
        self.chart = f"series?names={names}&from={start_s}&to={start_s + days * DAY_S}&points=1000"
        self.leaving = threading.Event()
        self.figures: dict[str, float] = {}
        self.statuses = self.charts = 0  # received in all

    @contextmanager
    def visit(self, panel_url: str) -> Iterator[None]:
        api = panel_url.rstrip("/") + "/api/v1/"
        with ThreadPoolExecutor(self.clients + 1) as pool, self._never_reading(api):
            followers = [pool.submit(self._follow, api) for _ in range(self.clients)]
            charts = pool.submit(self._load_charts, api)
            try:
                yield
            finally:
                self.leaving.set()
            counts, spans_s = zip(*(each.result() for each in followers), strict=True)
            self.statuses, self.charts = sum(counts), len(charts.result())
            self.figures = {
                "slowest_client_statuses_per_s": round(min(map(truediv, counts, spans_s)), 2),
                "chart_median_s": round(median(charts.result()), 2),
                "chart_max_s": round(max(charts.result()), 2),
            }

    def _follow(self, api: str) -> tuple[int, float]:
        """The statuses that came, and in how many seconds."""
        began_s, statuses = time.monotonic(), 0
        with fetch(api + "stream", timeout=10) as stream:
            while not self.leaving.is_set() and (line := stream.readline()):
                statuses += line.startswith(b"data:")
        self.leaving.wait()  # so that a client that was cut off shows as slow
        return statuses, time.monotonic() - began_s

    def _load_charts(self, api: str) -> list[float]:
        times_s = []
        while not self.leaving.wait(CHART_EVERY_S):
            began_s = time.monotonic()
            with fetch(api + self.chart, timeout=30) as reply:
                series = json.load(reply)["series"]
            times_s.append(time.monotonic() - began_s)
            if min(sum(value is not None for value in each) for each in series.values()) < 500:
                raise SystemExit("The run is void: the chart is mostly empty.")
        return times_s

    def _never_reading(self, api: str) -> socket.socket:
        address, client = urlsplit(api), socket.socket()
        client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        client.connect((address.hostname, address.port))
        client.sendall(f"GET {address.path}stream HTTP/1.1\r\nHost: {address.netloc}\r\n\r\n".encode())
        return client


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", nargs="?", default="village")
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    year_start_s = (time.time() // DAY_S - 365) * DAY_S
    crowd = Crowd(year_start_s, 365)
    with tempfile.TemporaryDirectory() as folder:
        write_past(history := Path(folder, "year.sqlite"), 365, year_start_s)
        timing = bench_timing(arguments.site, [], arguments.seconds, history, crowd.visit)
    print(json.dumps(timing | crowd.figures, indent=2))


if __name__ == "__main__":
    main()
