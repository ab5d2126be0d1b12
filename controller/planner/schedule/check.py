"""Judges a schedule from the site file and the forecast alone. It shares no code with the model."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from math import isfinite

from controller.planner.schedule.check_water import water_faults
from controller.planner.schedule.problem import Problem, Schedule, Step
from controller.site.assets.battery import BatterySpec
from controller.site.assets.deferrable import DeferrableSpec
from controller.site.assets.dump import DumpSpec
from controller.site.assets.feeder import FeederSpec
from controller.site.assets.generator import GeneratorSpec
from controller.site.assets.penstock import PenstockSpec
from controller.site.assets.reservoir import ReservoirSpec

KW = 1e-4  # the tolerance on powers, and on each step's share of a total
SHARE = 1e-5
DAY = timedelta(days=1)


def check(problem: Problem, schedule: Schedule) -> list[str]:
    """Everything that is wrong with it, in words; nothing if it is valid."""
    site, steps = problem.site, schedule.steps
    if len(steps) != len(problem.forecast.demand_kw):
        return [f"it has {len(steps)} steps, and the forecast {len(problem.forecast.demand_kw)}"]
    powered = {name for name, asset in site.assets.items() if "power_kw" in asset.inputs()}
    faults, levels = [], problem.levels
    for index, step in enumerate(steps):
        if not (
            set(step.power_kw) == powered <= set(step.setpoint)
            and set(step.level) == set(levels)
            and set(step.running) == set(site.all_of(GeneratorSpec))
            and all(isfinite(value) for values in vars(step).values() for value in values.values())
        ):
            return [f"step {index + 1}: a value is missing, unknown or not a number"]
        found = [
            *_supply(problem, index, step),
            *_machines(problem, index, step),
            *_batteries(problem, step, levels),
            *water_faults(problem, index, step, levels),
        ]
        faults += [f"step {index + 1}: {fault}" for fault in found]
        levels = step.level
    return [*faults, *_totals(problem, schedule), *_daily_needs(problem, schedule)]


def _within(step: Step, name: str, least_kw: float, most_kw: float, whole_kw: float) -> Iterator[str]:
    power_kw, setpoint = step.power_kw[name], step.setpoint[name]
    if not least_kw - KW <= power_kw <= most_kw + KW:
        yield f"{name} is at {power_kw:g} kW, outside {least_kw:g} to {most_kw:g} kW"
    if not 0 <= setpoint <= 1 or abs(setpoint * whole_kw - abs(power_kw)) > KW:
        yield f"the setpoint of {name} does not give its power"


def _supply(problem: Problem, index: int, step: Step) -> Iterator[str]:
    feeders = problem.site.all_of(FeederSpec)
    excess_kw = sum(-kw if name in feeders else kw for name, kw in step.power_kw.items())
    if abs(excess_kw) > KW:
        yield f"the bus is out of balance by {excess_kw:g} kW"
    per_share_kw = problem.forecast.demand_kw[index] / sum(feeder.share for feeder in feeders.values())
    for name, feeder in feeders.items():
        asked_kw = per_share_kw * feeder.share
        yield from _within(step, name, 0, asked_kw, asked_kw)
        lesser = [other for other in feeders if feeders[other].priority > feeder.priority]
        if step.power_kw[name] < asked_kw - KW and any(step.power_kw[other] > KW for other in lesser):
            yield f"{name} is shed while a feeder of lower priority is served"


def _machines(problem: Problem, index: int, step: Step) -> Iterator[str]:
    site, available = problem.site, problem.forecast.available_kw
    for name, series in available.items():
        yield from _within(step, name, 0, series[index], series[index])
    for name, engine in site.all_of(GeneratorSpec).items():
        least_kw, most_kw = (engine.min_kw, engine.rated_kw) if step.running[name] else (0, 0)
        yield from _within(step, name, least_kw, most_kw, engine.rated_kw)
    for name, load in site.all_of(DeferrableSpec).items():
        yield from _within(step, name, -load.rated_kw, 0, load.rated_kw)
    for name, dump in site.all_of(DumpSpec).items():
        yield from _within(step, name, -dump.rated_kw, 0, dump.rated_kw)
        if step.power_kw[name] < -KW and any(step.power_kw[source] > KW for source in available):
            yield f"{name} burns power that could be curtailed"


def _batteries(problem: Problem, step: Step, before: Mapping[str, float]) -> Iterator[str]:
    for name, battery in problem.site.all_of(BatterySpec).items():
        if battery.role == "bridging":
            yield from _within(step, name, 0, 0, battery.inverter_kw)
            continue
        yield from _within(step, name, -battery.charge_kw, battery.discharge_kw, battery.inverter_kw)
        power_kw, soc = step.power_kw[name], step.level[name]
        drawn_kw = max(power_kw / battery.discharge_efficiency, power_kw * battery.charge_efficiency)
        if abs((before[name] - soc) * battery.capacity_kwh - drawn_kw * problem.forecast.step_h) > KW:
            yield f"the charge of {name} does not follow from its power"
        if power_kw > KW and soc < battery.reserve(problem.site.slowest_start_s) - SHARE:
            yield f"{name} is drawn below its reserve"
        if power_kw < -KW and soc > battery.full_soc + SHARE:
            yield f"{name} is charged beyond full"


def _totals(problem: Problem, schedule: Schedule) -> Iterator[str]:
    site, step_h = problem.site, problem.forecast.step_h
    fuel_l = wear_l = unserved_kwh = 0.0
    starts, running = 0, set(problem.running)
    for step, demand_kw in zip(schedule.steps, problem.forecast.demand_kw, strict=True):
        unserved_kwh += step_h * (demand_kw - sum(step.power_kw[name] for name in site.all_of(FeederSpec)))
        for name, engine in site.all_of(GeneratorSpec).items():
            if step.running[name]:
                fuel_l += step_h * engine.idle_l_h_per_kw * engine.rated_kw
                fuel_l += step_h * engine.fuel_l_per_kwh * step.power_kw[name]
                starts += name not in running
                wear_l += engine.start_cost_l * (name not in running)
        running = {name for name, on in step.running.items() if on}
    for what, stated, found in (
        ("fuel", schedule.fuel_l, fuel_l),
        ("start cost", schedule.start_cost_l, wear_l),
        ("count of starts", schedule.starts, starts),
        ("unserved energy", schedule.unserved_kwh, unserved_kwh),
    ):
        if not abs(stated - found) <= KW * len(schedule.steps):
            yield f"the {what} is stated as {stated:g}, but the steps give {found:g}"
    if problem.max_starts is not None and starts > problem.max_starts:
        yield f"{starts} starts are over the limit of {problem.max_starts}"
    if not problem.drain and schedule.end_shortfall_kwh < KW * SHARE:
        fulls = {name: battery.full_soc for name, battery in site.all_of(BatterySpec).items()}
        tanks = site.all_of(ReservoirSpec)
        fulls |= {pipe.upper: tanks[pipe.upper].full_fill for pipe in site.all_of(PenstockSpec).values()}
        for name, level in schedule.steps[-1].level.items():
            if name in fulls and level < min(problem.levels[name], fulls[name]) - SHARE:
                yield f"{name} ends lower than it began, and the schedule does not say so"


def _daily_needs(problem: Problem, schedule: Schedule) -> Iterator[str]:
    forecast, missed_kwh = problem.forecast, 0.0
    for name, load in problem.site.all_of(DeferrableSpec).items():
        owed_kwh: dict[datetime, float] = defaultdict(float)
        for start, step in zip(forecast.times, schedule.steps, strict=True):
            local = start.astimezone(forecast.zone)
            due = local.replace(hour=0, minute=0, second=0, microsecond=0) + timedelta(
                hours=load.due_hour % 24
            )
            due += DAY * (due <= local)
            day_h = (due.timestamp() - (due - DAY).timestamp()) / 3600  # 23 or 25 when the clocks change
            owed_kwh[due] += (load.daily_kwh / day_h + step.power_kw[name]) * forecast.step_h
        if min(owed_kwh.values()) < -KW * len(schedule.steps):
            yield f"{name} gets more than its daily need"
        missed_kwh += sum(max(0.0, kwh) for kwh in owed_kwh.values())
    if not missed_kwh <= schedule.deferred_kwh + KW * len(schedule.steps):
        yield f"deferrable loads miss {missed_kwh:g} kWh, and the schedule says {schedule.deferred_kwh:g}"
