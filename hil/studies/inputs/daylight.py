"""Turns stamps from a clock that keeps daylight saving into standard time."""

from collections import Counter
from datetime import datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from hil.studies.inputs.clock import standard_offset_h, zone_of

# A load measured elsewhere changes its clock on other dates than the site's: one zone for each common rule.
COMMON_RULES = (
    "Europe/Madrid",
    "Europe/London",
    "Europe/Athens",
    "America/New_York",
    "America/Santiago",
    "Australia/Sydney",
    "Pacific/Auckland",
)


def without_daylight_saving(
    stamps: list[datetime], site_zone: str | None, notices: list[str], subject: str = "weather"
) -> list[datetime]:
    """Converts naive stamps only if they skip or repeat the very hour that a zone's clocks do."""
    counts = Counter(stamps)
    steps = Counter(later - earlier for earlier, later in pairwise(sorted(counts)))
    step = steps.most_common(1)[0][0] if steps else timedelta(days=1)
    repeated = [stamp for stamp, count in counts.items() if count > 1]
    skipped = [earlier + step for earlier, later in pairwise(sorted(counts)) if later - earlier > step]
    for name in filter(None, (site_zone, *COMMON_RULES)):
        zone = ZoneInfo(name)
        if any(_change_s(stamp, zone) < 0 for stamp in repeated) or any(
            _change_s(stamp, zone) > 0 for stamp in skipped
        ):
            standard = _standard(stamps, name)
            if len(set(standard)) >= len(counts):  # or else some stamps name an hour that never was
                notices.append(
                    f"The {subject}'s stamps skip or repeat an hour when clocks change in {name}, "
                    f"so they are converted from daylight saving to standard time; "
                    f"--assume {subject}.timezone=ZONE names their zone."
                )
                return standard
    notices.append(
        f"The {subject}'s stamps have no offset and are taken as the site's standard time; "
        f"--assume {subject}.timezone=ZONE names another zone."
    )
    return stamps


def in_zone(stamps: list[datetime], name: str) -> list[datetime]:
    """Gives stamps with no offset the zone's. Of an hour that comes twice, the first row is the earlier."""
    zone = zone_of(name)
    seen: set[datetime] = set()
    aware = []
    for stamp in stamps:
        aware.append(stamp if stamp.tzinfo else stamp.replace(tzinfo=zone, fold=int(stamp in seen)))
        seen.add(stamp)
    return aware


def _change_s(stamp: datetime, zone: ZoneInfo) -> float:
    """Positive inside an hour that the clocks skip, negative inside one that they repeat."""
    first, second = (zone.utcoffset(stamp.replace(fold=fold)) or timedelta() for fold in (0, 1))
    return (second - first).total_seconds()


def _standard(stamps: list[datetime], name: str) -> list[datetime]:
    winter = timedelta(hours=standard_offset_h(name, stamps[0].year))
    return [
        stamp.replace(tzinfo=None, fold=0) - (stamp.utcoffset() or timedelta()) + winter
        for stamp in in_zone(stamps, name)
    ]
