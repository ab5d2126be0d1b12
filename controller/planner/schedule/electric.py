"""The model's sources, batteries and loads."""

from collections import defaultdict
from datetime import UTC, date, datetime, time, timedelta

from controller.planner.schedule.problem import renewables, scheduled_batteries
from controller.planner.schedule.program import (
    COST,
    DEFERRED,
    END_LEVEL,
    RESERVE,
    SUPPLY_RANK,
    TIES,
    Program,
    Term,
)
from controller.site.assets.deferrable import DeferrableSpec
from controller.site.assets.dump import DumpSpec
from controller.site.assets.feeder import FeederSpec
from controller.site.assets.generator import GeneratorSpec

DUMP_WEIGHT = 1000  # dearer than any other way to be rid of a surplus
BACKUP_WEIGHT = 10


def add_renewables(program: Program) -> None:
    for name in renewables(program.site):
        program.power_kw[name] = [program.amount(kw) for kw in program.problem.forecast.available_kw[name]]
        for power in program.power_kw[name]:
            program.penalise(power)


def add_generators(program: Program) -> None:
    starts = []
    for name, spec in program.site.all_of(GeneratorSpec).items():
        before: Term = float(name in program.problem.running)
        program.power_kw[name], program.running[name] = [], []
        for _ in program.steps:
            on, power = program.switched(spec.min_kw, spec.rated_kw)
            start = program.amount(1)
            program.require(start >= on - before)
            litres_h = spec.idle_l_h_per_kw * spec.rated_kw * on + spec.fuel_l_per_kwh * power
            program.goals[COST].append(program.step_h * litres_h + spec.start_cost_l * start)
            program.penalise(power, 2)
            program.power_kw[name].append(power)
            program.running[name].append(on)
            starts.append(start)
            before = on
    if starts and program.problem.max_starts is not None:
        program.require(program.total(starts) <= program.problem.max_starts)


def add_batteries(program: Program) -> None:
    for name, spec in scheduled_batteries(program.site).items():
        first = program.problem.levels[name] * spec.capacity_kwh
        reserve = spec.reserve(program.site.slowest_start_s) * spec.capacity_kwh
        full = spec.full_soc * spec.capacity_kwh
        # A real charge may be outside the limits. Then it may stay, or move towards them.
        low, high = min(first, reserve), max(first, full)
        before: Term = first
        program.power_kw[name], program.level[name] = [], []
        for _ in program.steps:
            giving, out = program.switched(0, spec.discharge_kw)
            into, stored = program.amount(spec.charge_kw), program.amount(high, low)
            gain_kw = spec.charge_efficiency * into - (1 / spec.discharge_efficiency) * out
            program.require(
                into <= spec.charge_kw * (1 - giving), stored == before + program.step_h * gain_kw
            )
            if first < reserve:
                program.require(stored >= low + (reserve - low) * giving)
                program.shortfall(RESERVE, stored, reserve)
            if first > full:
                program.require(stored <= full + (high - full) * giving)
            program.penalise(into + out, BACKUP_WEIGHT if spec.role == "backup" else 1)
            program.power_kw[name].append(out - into)
            program.level[name].append((1 / spec.capacity_kwh) * stored)
            before = stored
        program.goals[TIES].append(-1.0 * before)
        if not program.problem.drain:
            program.shortfall(END_LEVEL, before, min(first, full))


def add_deferrables(program: Program) -> None:
    forecast = program.problem.forecast
    for name, spec in program.site.all_of(DeferrableSpec).items():
        draws = [program.amount(spec.rated_kw) for _ in program.steps]
        program.power_kw[name] = [-1.0 * draw for draw in draws]
        due = timedelta(hours=spec.due_hour)
        days: dict[date, list[Term]] = defaultdict(list)
        for start, draw in zip(forecast.times, draws, strict=True):
            days[(start.astimezone(forecast.zone) - due).date()].append(draw)
        for day, within in days.items():
            opens = datetime.combine(day, time(), forecast.zone) + due
            length = (opens + timedelta(days=1)).astimezone(UTC) - opens.astimezone(UTC)
            need_kwh = spec.daily_kwh * (timedelta(hours=len(within) * program.step_h) / length)
            given_kwh = program.step_h * program.total(within)
            program.require(given_kwh <= need_kwh)
            program.shortfall(DEFERRED, given_kwh, need_kwh)


def add_dumps(program: Program) -> None:
    available_kw = program.problem.forecast.available_kw
    for name, spec in program.site.all_of(DumpSpec).items():
        program.power_kw[name] = []
        for step in program.steps:
            on, burnt = program.switched(0, spec.rated_kw)
            # The last sink: only once every source that can be curtailed is.
            for source in renewables(program.site):
                program.require(program.power_kw[source][step] <= available_kw[source][step] * (1 - on))
            program.penalise(burnt, DUMP_WEIGHT)
            program.power_kw[name].append(-1.0 * burnt)


def add_demand(program: Program) -> None:
    """Balance the bus. It comes last, when every other power is known."""
    feeders = program.site.all_of(FeederSpec).values()
    shares: dict[int, float] = defaultdict(float)
    for feeder in feeders:
        shares[feeder.priority] += feeder.share / sum(each.share for each in feeders)
    for step, demand_kw in enumerate(program.problem.forecast.demand_kw):
        shed = {priority: program.amount(share * demand_kw) for priority, share in shares.items()}
        supply = [powers[step] for powers in program.power_kw.values()]
        program.require(program.total([*supply, *shed.values()]) == demand_kw)
        for priority, power in shed.items():
            program.goals[SUPPLY_RANK, priority].append(program.step_h * power)
