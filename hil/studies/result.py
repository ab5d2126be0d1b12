"""What a run came to, as the plain data that `--json` prints."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from hil.studies.costs.appraisal import appraise
from hil.studies.year_run import YearRun


def result_of(run: YearRun) -> dict[str, Any]:
    year, plant = run.year, run.loop.plant
    return {
        "site": year.site.name,
        "strategy": year.site.control.strategy,
        "weather": year.weather_label,
        "load": year.load_label,
        **{key: round(value, 6) for key, value in run.loop.ledger.totals().items()},
        "steps": run.loop.steps,
        "blackout_causes": sorted(set(plant.battery.stops)),
        "violations": [asdict(violation) for violation in plant.monitor.violations],
        "warnings": [asdict(warning) for warning in run.loop.warnings.values()],
        "notices": year.notices,
        "costs": appraise(run),
    }


def served_share(result: Mapping[str, Any]) -> float:
    return float(1 - result["unserved_kwh"] / result["demand_kwh"]) if result["demand_kwh"] else 1.0
