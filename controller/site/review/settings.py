"""Whether the control settings and the location suit the equipment and each other."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from controller.site.assets.generator import GeneratorSpec
from controller.site.review.findings import Finding, figure, warning
from controller.site.schema import Site

MAX_CLOCK_FROM_SUN_H = 3.5  # western China, the farthest, is at about 3


def cycle_charge_target(site: Site) -> Iterator[Finding]:
    battery, target_soc = site.battery, site.control.cycle_charge_soc
    if site.control.strategy != "cycle-charging" or battery.role != "bulk" or not site.all_of(GeneratorSpec):
        return
    reserve_soc = battery.reserve(site.slowest_start_s)
    path = ("control", "cycle_charge_soc")
    fix = f"set it between {figure(reserve_soc)} and {figure(battery.full_soc)}"
    if target_soc <= reserve_soc:
        cause = f"{target_soc:g} is not above the battery's reserve, so a run stores nothing that can be used"
        yield warning(path, cause, fix)
    elif target_soc > battery.full_soc:
        yield warning(path, f"{target_soc:g} is above the charge at which the battery counts as full", fix)


def reading_age(site: Site) -> Iterator[Finding]:
    gap_s = site.simulation.meter_lag_s + site.control.period_ms / 1000
    if site.control.max_age_s < gap_s:
        cause = (
            f"readings expire after {figure(site.control.max_age_s)} s, and with the meters' lag and "
            f"the loop's period a new one can take {figure(gap_s)} s"
        )
        yield warning(("control", "max_age_s"), cause, f"raise it to {figure(2 * gap_s)} or more")


def clock_and_longitude(site: Site) -> Iterator[Finding]:
    """Catches a longitude with the wrong sign, which would move the sun against the demand."""
    location = site.location
    offset = ZoneInfo(location.timezone).utcoffset(datetime(2025, 1, 1)) or timedelta()
    apart_h = abs((offset / timedelta(hours=1) - location.longitude / 15 + 12) % 24 - 12)
    if apart_h > MAX_CLOCK_FROM_SUN_H:
        cause = (
            f"{location.timezone} is {figure(apart_h)} h from sun time at longitude {location.longitude:g}"
        )
        fix = "give the local time zone, and a negative longitude west of Greenwich"
        yield warning(("location", "timezone"), cause, fix)


RULES = (cycle_charge_target, reading_age, clock_and_longitude)
