"""The model's reservoirs and rivers, and the machines between them. Heads are those of the start."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from controller.physics.hydraulics import peak_power_kw, pump_flow_m3_s, stored_kwh, turbine_flow_m3_s
from controller.planner.schedule.program import END_LEVEL, TIES, Program, Term
from controller.site.assets.intake import IntakeSpec
from controller.site.assets.lift_pump import LiftPumpSpec
from controller.site.assets.penstock import PenstockSpec
from controller.site.assets.pump import PumpRating, PumpSpec
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.assets.reversible import ReversibleSpec
from controller.site.assets.river import RiverSpec
from controller.site.assets.turbine import TurbineRating, TurbineSpec

WATER_WORTH = 0.8  # the efficiency at which stored water is weighed against a battery's charge


class Transfer(NamedTuple):
    """Water moved in one step."""

    source: str | None
    target: str | None
    on: Term
    flow_m3_s: Term
    most_m3_s: float
    stops_when_full: bool = True  # a turbine does not: the reservoir below it overflows


Transfers = dict[int, list[Transfer]]


def add_water(program: Program) -> None:
    transfers: Transfers = defaultdict(list)
    for name, pipe in program.site.all_of(PenstockSpec).items():
        _add_penstock(program, name, pipe, transfers)
    _add_river_works(program, transfers)
    for name, tank in program.site.all_of(ReservoirSpec).items():
        _add_reservoir(program, name, tank, transfers)
    for name, river in program.site.all_of(RiverSpec).items():
        flows = program.problem.forecast.river_m3_s.get(name, [river.flow_m3_s] * len(program.steps))
        for step, flow in enumerate(flows):
            if taken := [each.flow_m3_s for each in transfers[step] if each.source == name]:
                program.require(program.total(taken) <= max(0.0, flow - river.ecological_m3_s))


def _add_penstock(program: Program, name: str, pipe: PenstockSpec, transfers: Transfers) -> None:
    site, levels = program.site, program.problem.levels
    tanks = site.all_of(ReservoirSpec)
    head_m = lift_m = pipe.head_m + levels[pipe.upper] * tanks[pipe.upper].height_m
    if pipe.lower in tanks:
        lift_m += (1 - levels[pipe.lower]) * tanks[pipe.lower].height_m
    both = {key: spec for key, spec in site.all_of(ReversibleSpec).items() if spec.penstock == name}
    turbines: dict[str, TurbineRating] = {key: spec.turbine for key, spec in both.items()}
    turbines |= {key: spec for key, spec in site.all_of(TurbineSpec).items() if spec.penstock == name}
    pumps: dict[str, PumpRating] = {key: spec.pump for key, spec in both.items()}
    pumps |= {key: spec for key, spec in site.all_of(PumpSpec).items() if spec.penstock == name}
    for key in (*turbines, *pumps):
        program.power_kw[key] = [0.0] * len(program.steps)
        program.flow_m3_s[key] = [0.0] * len(program.steps)

    def add(
        key: str, step: int, sign: int, least: float, most: float, flow: Callable[[float], float]
    ) -> Term:
        # The chord of the flow curve: exact at both ends, and on the safe side between them.
        on, power = program.switched(least, most)
        slope = (flow(most) - flow(least)) / (most - least) if most > least else 0.0
        water = (flow(least) - slope * least) * on + slope * power
        program.power_kw[key][step] = program.power_kw[key][step] + sign * power
        program.flow_m3_s[key][step] = program.flow_m3_s[key][step] + sign * water
        program.penalise(power)
        source, target = (pipe.upper, pipe.lower) if sign > 0 else (pipe.lower, pipe.upper)
        transfers[step].append(Transfer(source, target, on, water, flow(most), stops_when_full=sign < 0))
        return on

    for step in program.steps:
        generating = []
        for key, turbine in turbines.items():
            most_kw = min(turbine.rated_kw, peak_power_kw(head_m, pipe.k, turbine.efficiency))
            down = partial(turbine_flow_m3_s, head_m=head_m, k=pipe.k, efficiency=turbine.efficiency)
            generating.append(add(key, step, 1, turbine.min_kw, most_kw, down))
        for key, pump in pumps.items():
            up = partial(pump_flow_m3_s, head_m=lift_m, k=pipe.k, efficiency=pump.efficiency)
            pumping = add(key, step, -1, pump.min_kw, pump.rated_kw, up)
            program.require(*(pumping + on <= 1 for on in generating))


def _add_river_works(program: Program, transfers: Transfers) -> None:
    def add(name: str, river: str, reservoir: str, most_m3_s: float) -> list[Term]:
        shares, program.flow_m3_s[name] = [], []
        for step in program.steps:
            on, share = program.switched(0, 1)
            transfers[step].append(Transfer(river, reservoir, on, most_m3_s * share, most_m3_s))
            program.flow_m3_s[name].append(most_m3_s * share)
            shares.append(share)
        return shares

    for name, intake in program.site.all_of(IntakeSpec).items():
        for share in add(name, intake.river, intake.reservoir, intake.max_m3_s):
            program.penalise(share, 0.01)
    for name, pump in program.site.all_of(LiftPumpSpec).items():
        shares = add(name, pump.river, pump.reservoir, pump.flow_m3_s)
        program.power_kw[name] = [-pump.rated_kw * share for share in shares]
        for share in shares:
            program.penalise(pump.rated_kw * share)


def _add_reservoir(program: Program, name: str, tank: ReservoirSpec, transfers: Transfers) -> None:
    first = program.problem.levels[name]
    step_s, volume = 3600 * program.step_h, tank.volume_m3
    low = min(first, tank.min_fill)
    before: Term = first * volume
    program.level[name], program.spill_m3_s[name] = [], []
    for step in program.steps:
        ins = [each for each in transfers[step] if each.target == name]
        outs = [each for each in transfers[step] if each.source == name]
        unstoppable_m3_s = tank.inflow_m3_s + sum(each.most_m3_s for each in ins if not each.stops_when_full)
        high = 1.0 if unstoppable_m3_s else max(first, tank.full_fill)
        held, spilt = program.amount(high * volume, low * volume), 0.0
        if unstoppable_m3_s:
            brimming, spilt = program.switched(0, unstoppable_m3_s * step_s)
            program.require(held >= volume * brimming)
        net = program.total([*(each.flow_m3_s for each in ins), *(-1.0 * each.flow_m3_s for each in outs)])
        program.require(held == step_s * (net + tank.inflow_m3_s) + before - spilt)
        for each in outs:
            if low < tank.min_fill:
                program.require(held >= volume * (low + (tank.min_fill - low) * each.on))
        for each in ins:
            if each.stops_when_full and high > tank.full_fill:
                program.require(held <= volume * (high - (high - tank.full_fill) * each.on))
        program.level[name].append((1 / volume) * held)
        program.spill_m3_s[name].append((1 / step_s) * spilt)
        before = held
    # A reservoir with no penstock below it stores no energy.
    if heads := [pipe.head_m for pipe in program.site.all_of(PenstockSpec).values() if pipe.upper == name]:
        kwh_m3 = stored_kwh(1, max(heads) + first * tank.height_m, WATER_WORTH)
        program.goals[TIES].append(-kwh_m3 * before)
        if not program.problem.drain:
            program.shortfall(END_LEVEL, kwh_m3 * before, kwh_m3 * volume * min(first, tank.full_fill))
