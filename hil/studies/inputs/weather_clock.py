"""When each row of a weather file was recorded: its zone, its step, and the part of the step it marks."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from hil.studies.inputs.clock import DAY_S, HOUR_S, standard_offset_h
from hil.studies.inputs.daylight import in_zone, without_daylight_saving
from hil.studies.inputs.formats.record import Record
from hil.studies.inputs.gaps import Ints
from hil.studies.inputs.stamps import STAMP_SHARE
from hil.studies.inputs.table import Table

EPOCH = datetime(1970, 1, 1)
MEANINGS = {"begin": "the beginning", "middle": "the middle", "end": "the end"}


class Clock(NamedTuple):
    starts_s: Ints  # when each row's step begins, since 1970 on a clock with no daylight saving
    step_s: int
    utc_offset_h: float | None  # None: local standard time, wherever that is


def read_clock(table: Table, record: Record, site_zone: str, notices: list[str]) -> Clock:
    stamps, offset_h = _standard(table, record, site_zone, notices)
    seconds = np.rint([(stamp - EPOCH).total_seconds() for stamp in stamps]).astype(np.int64)
    steps = np.diff(np.unique(seconds)).astype(np.int64)
    step_s = commonest(steps) if steps.size else table.assumed.step_s or HOUR_S
    from_one_to_24 = step_s < DAY_S and seconds.min() % DAY_S == step_s and seconds.max() % DAY_S == 0
    halfway = step_s == HOUR_S and (seconds % HOUR_S == HOUR_S // 2).all() and (offset_h or 0) % 1 == 0
    stamp = (
        table.assumed.stamp or record.stamp or ("end" if from_one_to_24 else "middle" if halfway else "begin")
    )
    after_s = 0 if table.assumed.stamp else record.sampled_after_s
    if not table.assumed.stamp:
        meaning = f"a sample {after_s / 60:g} min later" if after_s else f"{MEANINGS[stamp]} of its step"
        option = table.assumed.option("stamp=begin|middle|end")
        notices.append(f"Each weather stamp is taken to mark {meaning} ({option}).")
    return Clock(seconds + round(after_s - STAMP_SHARE[stamp] * step_s), step_s, offset_h)


def commonest(values: Ints) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def _standard(
    table: Table, record: Record, site_zone: str, notices: list[str]
) -> tuple[list[datetime], float | None]:
    """Naive stamps on one fixed offset, and that offset."""
    stamps, option = record.stamps, table.assumed.option("timezone=ZONE")
    offsets = [stamp.utcoffset() for stamp in stamps]
    if known := {offset for offset in offsets if offset is not None}:
        if None in offsets:
            row = record.rows[
                next(n for n, each in enumerate(offsets) if (each is None) != (offsets[0] is None))
            ]
            raise table.error(
                row.line, "only some of the times have a UTC offset", "give one to all or to none"
            )
        least = min(known)
        if table.assumed.timezone:
            notices.append(
                f"The weather's stamps carry their own offset, so {option} does not apply to them."
            )
        return _on_offset(stamps, least), least.total_seconds() / HOUR_S
    if record.clock_offset_h is not None and not table.assumed.timezone:
        notices.append(f"The weather's stamps are read as UTC{record.clock_offset_h:+g} ({option}).")
        return stamps, record.clock_offset_h
    if zone := table.assumed.timezone:
        offset_h = standard_offset_h(zone)
        fixed = _on_offset(in_zone(stamps, zone), timedelta(hours=offset_h))
        if len(set(fixed)) >= len(set(stamps)):
            return fixed, offset_h
        notices.append(
            f"The weather has the hour that clocks skip in {zone}, so it is on standard time there."
        )
        return stamps, offset_h
    return without_daylight_saving(stamps, site_zone, notices), None


def _on_offset(stamps: list[datetime], offset: timedelta) -> list[datetime]:
    return [stamp.replace(tzinfo=None) - (stamp.utcoffset() or timedelta()) + offset for stamp in stamps]
