"""Builds the model, solves it and reads the schedule out of it."""

from itertools import pairwise

from controller.planner.schedule import electric
from controller.planner.schedule.problem import Problem, Schedule, Step
from controller.planner.schedule.program import DEFERRED, END_LEVEL, Program, Term
from controller.planner.schedule.water import add_water
from controller.site.assets.battery import BatterySpec
from controller.site.assets.deferrable import DeferrableSpec
from controller.site.assets.dump import DumpSpec
from controller.site.assets.feeder import FeederSpec
from controller.site.assets.generator import GeneratorSpec
from controller.site.assets.intake import IntakeSpec
from controller.site.assets.lift_pump import LiftPumpSpec
from controller.site.assets.pump import PumpSpec
from controller.site.assets.reversible import ReversibleSpec
from controller.site.assets.turbine import TurbineSpec

NOISE_KW = 1e-6
Rated = DeferrableSpec | DumpSpec | GeneratorSpec | LiftPumpSpec | PumpSpec | TurbineSpec


def solve(problem: Problem, time_limit_s: float = 30.0) -> Schedule:
    """The best schedule, still to be checked. Raises NoScheduleError if time runs out before there is any."""
    program = Program(problem)
    electric.add_renewables(program)
    electric.add_generators(program)
    electric.add_batteries(program)
    electric.add_deferrables(program)
    electric.add_dumps(program)
    add_water(program)
    electric.add_demand(program)
    optimal = program.minimise(time_limit_s)

    steps = [_step(program, step) for step in program.steps]
    fuel_l, start_cost_l, starts = 0.0, 0.0, 0
    for name, spec in problem.site.all_of(GeneratorSpec).items():
        states = [float(name in problem.running), *(step.running[name] for step in steps)]
        count = sum(now > before for before, now in pairwise(states))
        starts += count
        start_cost_l += count * spec.start_cost_l
        fuel_l += program.step_h * spec.idle_l_h_per_kw * spec.rated_kw * sum(states[1:])
        fuel_l += program.step_h * spec.fuel_l_per_kwh * sum(step.power_kw[name] for step in steps)
    served_kw = sum(step.power_kw[name] for step in steps for name in problem.site.all_of(FeederSpec))
    return Schedule(
        steps,
        fuel_l=fuel_l,
        start_cost_l=start_cost_l,
        starts=starts,
        unserved_kwh=max(0.0, program.step_h * (sum(problem.forecast.demand_kw) - served_kw)),
        deferred_kwh=max(0.0, program.value(*program.goals[DEFERRED])),
        end_shortfall_kwh=max(0.0, program.value(*program.goals[END_LEVEL])),
        optimal=optimal,
    )


def _step(program: Program, index: int) -> Step:
    def read(series: dict[str, list[Term]]) -> dict[str, float]:
        return {name: program.value(terms[index]) for name, terms in series.items()}

    site, forecast = program.site, program.problem.forecast
    power = dict.fromkeys(site.all_of(BatterySpec), 0.0)
    power |= {name: kw if abs(kw) > NOISE_KW else 0.0 for name, kw in read(program.power_kw).items()}
    flows = read(program.flow_m3_s)

    whole = {name: series[index] for name, series in forecast.available_kw.items()}
    whole |= {name: spec.rated_kw for name, spec in site.assets.items() if isinstance(spec, Rated)}
    whole |= {name: spec.inverter_kw for name, spec in site.all_of(BatterySpec).items()}
    for name, machine in site.all_of(ReversibleSpec).items():
        whole[name] = (machine.turbine if power[name] > 0 else machine.pump).rated_kw

    # What the bus has goes to the feeders by priority; equals share it.
    feeders = site.all_of(FeederSpec)
    left_kw, all_shares = sum(power.values()), sum(spec.share for spec in feeders.values())
    whole |= {name: forecast.demand_kw[index] * spec.share / all_shares for name, spec in feeders.items()}
    for priority in sorted({spec.priority for spec in feeders.values()}):
        equals = [name for name, spec in feeders.items() if spec.priority == priority]
        wanted_kw = sum(whole[name] for name in equals)
        served = 1.0 if left_kw >= wanted_kw - 5 * NOISE_KW else max(0.0, left_kw) / max(wanted_kw, NOISE_KW)
        power |= {name: served * whole[name] for name in equals}
        left_kw -= served * wanted_kw

    setpoint = {name: abs(kw) / whole[name] if whole[name] else 0.0 for name, kw in power.items()}
    setpoint |= {name: flows[name] / spec.max_m3_s for name, spec in site.all_of(IntakeSpec).items()}
    return Step(
        power_kw={name: power[name] for name in site.assets if name in power},
        setpoint={name: min(1.0, max(0.0, setpoint[name])) for name in site.assets if name in setpoint},
        running={name: round(on) for name, on in read(program.running).items()},
        flow_m3_s=flows,
        spill_m3_s=read(program.spill_m3_s),
        level=read(program.level),
    )
