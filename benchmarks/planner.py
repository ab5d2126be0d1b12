"""The planner's time and memory for one plan, and its forecasts' skill against persistence."""

import argparse
import resource
import time
from pathlib import Path

import numpy as np

from controller.core.observation import Observation
from controller.planner.planner import Planner
from controller.site.loading import load_site
from hil.studies.inputs.year import build_year
from hil.studies.planned import true_hours

LEADS_H = (1, 6, 24)
SERIES = ("demand_kw", "wind_kw", "pv_kw")


def study(year, hours):
    """Skill is 1 less the ratio of squared errors; persistence is the last hour or yesterday, if better."""
    truth, planner, start_s = true_hours(year), Planner(year.site), year.start.timestamp()
    stores = planner.stores
    machines = (stores.generator_kw, stores.turbine_kw, stores.pump_kw)
    times_s, forecasts, inside = [], [], []
    for hour in range(hours):
        seen = Observation(*truth[hour].tolist(), 0.0, 0.0, 0.5, stores.water_kwh / 2, *machines)
        began_s = time.perf_counter()
        planner.update(start_s + hour * 3600 + 1, seen)
        times_s.append(time.perf_counter() - began_s)
        rows = planner.outlook()
        forecasts.append([[rows[lead][name] for name in SERIES] for lead in LEADS_H])
        inside.append(
            rows[6]["renewable_low_kw"] <= truth[hour + 6, 1:].sum() <= rows[6]["renewable_high_kw"]
        )
        planner.update(start_s + hour * 3600 + 3599, seen)

    made, skill = np.arange(48, hours), {}
    for column, lead in enumerate(LEADS_H):
        real = truth[made + lead]
        guesses = (np.array(forecasts)[made, column], truth[made], truth[made + lead - 24])
        ours, last_hour, yesterday = (((guess - real) ** 2).mean(axis=0) for guess in guesses)
        skill[lead] = dict(
            zip(SERIES, (1 - ours / np.minimum(last_hour, yesterday)).round(2).tolist(), strict=True)
        )
    return {
        "skill": skill,
        "inside_range": float(np.mean(inside)),
        "p99_s": float(np.quantile(times_s, 0.99)),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--load", type=Path)
    parser.add_argument("--days", type=int, default=360)
    arguments = parser.parse_args()
    print(study(build_year(load_site("village"), None, arguments.load, 10), arguments.days * 24))
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
