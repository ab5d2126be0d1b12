"""How punctual a loop is, in constant memory."""

from math import log

STEP = 1.03  # each bucket is this much wider than the last
BUCKETS = 600  # up to about a minute


class Histogram:
    def __init__(self) -> None:
        self.counts = [0] * BUCKETS
        self.total = 0
        self.max_us = 0.0

    def add(self, time_ns: int) -> None:
        time_us = time_ns / 1000
        self.counts[min(BUCKETS - 1, int(log(time_us, STEP)) + 1) if time_us > 1 else 0] += 1
        self.total += 1
        if time_us > self.max_us:
            self.max_us = time_us

    def percentile_us(self, share: float) -> float:
        """The top of the bucket, so never too low."""
        left = share * self.total
        for bucket, count in enumerate(self.counts):
            left -= count
            if left <= 0:
                return round(min(self.max_us, STEP**bucket), 1)
        return self.max_us

    def lateness(self) -> dict[str, float]:
        return {
            "late_p50_us": self.percentile_us(0.5),
            "late_p99_us": self.percentile_us(0.99),
            "late_max_us": round(self.max_us, 1),
        }
