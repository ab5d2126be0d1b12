"""The environmental record: water taken, river flow left, breaches, fuel and CO2, by local day."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime, tzinfo
from typing import NamedTuple

from controller.history.queries import Reader, rounded
from controller.history.rows import ROLL_UPS, Figures, Period

CO2_KG_PER_L = 2.68  # diesel
TAKEN, LEFT, FUEL = ".taken_m3_s", ".left_m3_s", ".fuel_l_h"
LEAST = ".least_left_m3_s"
ROUNDING = 1 - 1e-6  # of a figure kept in four bytes

Amounts = dict[str, float]


class Terms(NamedTuple):
    """What the record is judged by."""

    zone: tzinfo
    ecological_m3_s: Mapping[str, float]  # by river; one that is left out is not judged
    co2_kg_per_l: Mapping[str, float]  # by generator, where it is not diesel's


class Environment:
    """`days`, `months` and `total` hold amounts by column. One that was never measured is absent, not 0."""

    def __init__(self, reader: Reader, terms: Terms, from_s: float = -math.inf, to_s: float = math.inf):
        self.reader, self.terms = reader, terms
        names = reader.names()
        self.rivers = [name.removesuffix(LEFT) for name in names if name.endswith(LEFT)]
        self.generators = [name.removesuffix(FUEL) for name in names if name.endswith(FUEL)]
        self.series = [river + end for river in self.rivers for end in (TAKEN, LEFT)]
        self.series += [generator + FUEL for generator in self.generators]

        days: defaultdict[str, Amounts] = defaultdict(dict)
        self.months: defaultdict[str, Amounts] = defaultdict(dict)
        self.total: Amounts = {}
        for period in sorted(self._finest(from_s, to_s), key=_middle_s):
            if from_s <= _middle_s(period) < to_s and (amounts := self._amounts(period)):
                day = datetime.fromtimestamp(_middle_s(period), terms.zone).date().isoformat()
                for sums in (days[day], self.months[day[:7]], self.total):
                    _add(sums, amounts)
        self.days = dict(days)

    def columns(self) -> list[str]:
        ends = (".taken_m3", LEAST, ".breach_h", ".breach_unsure_h", ".recorded_h")
        fuel = ["fuel_l", "co2_kg", "fuel_recorded_h"] if self.generators else []
        return [*(river + end for river in self.rivers for end in ends), *fuel, "suspect_clock_h"]

    def _finest(self, from_s: float, to_s: float) -> list[Period]:
        """Fine rows expire first, so a coarse row stands in wherever it holds more than they still do."""
        chosen: list[Period] = []
        day_s = ROLL_UPS["day"]
        for level, length_s in ROLL_UPS.items():
            fine = _grouped(chosen, length_s)
            coarse = _grouped(self.reader.periods(level, self.series, from_s - day_s, to_s + day_s), length_s)
            fuller = {n: rows for n, rows in coarse.items() if _held_s(rows) > _held_s(fine.get(n, ())) + 1}
            chosen = [period for rows in (fine | fuller).values() for period in rows]
        return chosen

    def _amounts(self, period: Period) -> Amounts:
        amounts: Amounts = {}
        for river in self.rivers:
            taken, left = period.figures[river + TAKEN], period.figures[river + LEFT]
            if taken:
                amounts[f"{river}.taken_m3"] = taken.mean * taken.covered_s
            if left:
                amounts[river + LEAST] = rounded(left.low)
                amounts[f"{river}.recorded_h"] = min(left.covered_s, taken.covered_s if taken else 0) / 3600
            if left and river in self.terms.ecological_m3_s:
                breach_s, unsure_s = self._breach_s(river, period, left)
                amounts[f"{river}.breach_h"] = breach_s / 3600
                amounts[f"{river}.breach_unsure_h"] = unsure_s / 3600
        burning = {name: found for name in self.generators if (found := period.figures[name + FUEL])}
        for name, found in burning.items():
            fuel_l = found.mean * found.covered_s / 3600
            co2_kg = fuel_l * self.terms.co2_kg_per_l.get(name, CO2_KG_PER_L)
            _add(amounts, {"fuel_l": fuel_l, "co2_kg": co2_kg})
        if burning:
            amounts["fuel_recorded_h"] = min(found.covered_s for found in burning.values()) / 3600
        if amounts:
            suspect_s = period.end_s - period.start_s if period.clock == "suspect" else 0.0
            amounts["suspect_clock_h"] = suspect_s / 3600
        return amounts

    def _breach_s(self, river: str, period: Period, left: Figures) -> tuple[float, float]:
        """How long water was taken from a river that was too low, and how much of that is only a bound."""
        if not self._breaches(river, period):
            return 0.0, 0.0
        taken = period.figures[river + TAKEN]
        if taken and taken.low > 0 and left.high < ROUNDING * self.terms.ecological_m3_s[river]:
            return left.covered_s, 0.0
        # A roll-up cannot say how long it lasted, nor whether the two came together. Its samples can.
        names, sampled_s, breach_s = [river + TAKEN, river + LEFT], 0.0, 0.0
        for sample in self.reader.periods("sample", names, period.start_s, period.end_s):
            if sample.clock == period.clock and (found := sample.figures[river + LEFT]):
                sampled_s += found.covered_s
                breach_s += found.covered_s * self._breaches(river, sample)
        unsure_s = max(0.0, round(left.covered_s - sampled_s))
        return min(left.covered_s, breach_s + unsure_s), unsure_s

    def _breaches(self, river: str, period: Period) -> bool:
        """A drought is no breach while the plant takes nothing. If that is unknown, it counts."""
        taken, left = period.figures[river + TAKEN], period.figures[river + LEFT]
        low = left is not None and left.low < ROUNDING * self.terms.ecological_m3_s[river]
        return low and (taken is None or taken.high > 0)


def _middle_s(period: Period) -> float:
    return (period.start_s + period.end_s) / 2


def _grouped(periods: Iterable[Period], length_s: int) -> dict[float, list[Period]]:
    groups = defaultdict(list)
    for period in periods:
        groups[period.start_s // length_s].append(period)
    return groups


def _held_s(periods: Iterable[Period]) -> float:
    return sum(found.covered_s for period in periods for found in period.figures.values() if found)


def _add(sums: Amounts, amounts: Amounts) -> None:
    for column, amount in amounts.items():
        if column.endswith(LEAST):
            sums[column] = min(amount, sums.get(column, amount))
        else:
            sums[column] = sums.get(column, 0.0) + amount
