"""The check's hydraulics. It goes from flow to power, where the model goes from power to flow."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from controller.physics.hydraulics import pump_power_kw, turbine_power_kw
from controller.planner.schedule.problem import Problem, Step
from controller.site.assets.intake import IntakeSpec
from controller.site.assets.lift_pump import LiftPumpSpec
from controller.site.assets.penstock import PenstockSpec
from controller.site.assets.pump import PumpRating, PumpSpec
from controller.site.assets.reservoir import ReservoirSpec
from controller.site.assets.reversible import ReversibleSpec
from controller.site.assets.river import RiverSpec
from controller.site.assets.turbine import TurbineRating, TurbineSpec

KW, M3_S, FILL = 1e-4, 1e-7, 1e-5  # tolerances


class _Flows:
    """By reservoir or river."""

    def __init__(self) -> None:
        self.taken: dict[str | None, float] = defaultdict(float)
        self.filled: dict[str | None, float] = defaultdict(float)
        self.tailwater: dict[str | None, float] = defaultdict(float)


def water_faults(problem: Problem, index: int, step: Step, before: Mapping[str, float]) -> Iterator[str]:
    site, flows = problem.site, _Flows()
    for name, pipe in site.all_of(PenstockSpec).items():
        yield from _penstock(problem, step, name, pipe, flows)
    works = [
        (name, spec.river, spec.reservoir, spec.max_m3_s) for name, spec in site.all_of(IntakeSpec).items()
    ]
    for name, pump in site.all_of(LiftPumpSpec).items():
        works.append((name, pump.river, pump.reservoir, pump.flow_m3_s))
        if abs(step.power_kw[name] + step.setpoint[name] * pump.rated_kw) > KW:
            yield f"the setpoint of {name} does not give its power"
    for name, source, target, most_m3_s in works:
        flow, share = step.flow_m3_s.get(name, 0.0), step.setpoint.get(name, 0.0)
        if not 0 <= share <= 1 or abs(flow - share * most_m3_s) > M3_S:
            yield f"the setpoint of {name} does not give its flow"
        flows.taken[source] += flow
        flows.filled[target] += flow
    for name, river in site.all_of(RiverSpec).items():
        given = problem.forecast.river_m3_s.get(name)
        left_m3_s = (given[index] if given else river.flow_m3_s) - flows.taken[name]
        if flows.taken[name] > M3_S and left_m3_s < river.ecological_m3_s - M3_S:
            yield f"{name} is left with less than its ecological flow"
    for name, tank in site.all_of(ReservoirSpec).items():
        fill, spill = step.level[name], step.spill_m3_s.get(name, 0.0)
        net_m3_s = tank.inflow_m3_s + flows.filled[name] + flows.tailwater[name] - flows.taken[name]
        unbounded = before[name] + net_m3_s * 3600 * problem.forecast.step_h / tank.volume_m3
        spilt = spill * 3600 * problem.forecast.step_h / tank.volume_m3
        if abs(fill - min(1.0, unbounded)) > FILL or abs(unbounded - spilt - fill) > FILL:
            yield f"the level of {name} does not follow from its flows"
        if flows.taken[name] > M3_S and fill < tank.min_fill - FILL:
            yield f"{name} is drawn below its minimum"
        if flows.filled[name] > M3_S and fill > tank.full_fill + FILL:
            yield f"{name} is filled beyond full"


def _penstock(
    problem: Problem, step: Step, pipe_name: str, pipe: PenstockSpec, flows: _Flows
) -> Iterator[str]:
    tanks = problem.site.all_of(ReservoirSpec)
    depth_m = {name: problem.levels[name] * tank.height_m for name, tank in tanks.items()}
    head_m = pipe.head_m + depth_m[pipe.upper]
    suction_m = tanks[pipe.lower].height_m - depth_m[pipe.lower] if pipe.lower in tanks else 0.0
    directions = set()
    for name, machine in problem.site.assets.items():
        if not isinstance(machine, PumpSpec | TurbineSpec | ReversibleSpec) or machine.penstock != pipe_name:
            continue
        power_kw, flow = step.power_kw[name], step.flow_m3_s.get(name, 0.0)
        if abs(power_kw) <= KW and abs(flow) <= M3_S and not step.setpoint[name] > KW:
            continue
        directions.add(power_kw > 0)
        rating = (
            machine
            if not isinstance(machine, ReversibleSpec)
            else machine.turbine
            if power_kw > 0
            else machine.pump
        )
        if not rating.min_kw - KW <= abs(power_kw) <= rating.rated_kw + KW:
            yield f"{name} is at {power_kw:g} kW, outside {rating.min_kw:g} to {rating.rated_kw:g} kW"
        if abs(step.setpoint[name] * rating.rated_kw - abs(power_kw)) > KW:
            yield f"the setpoint of {name} does not give its power"
        if isinstance(rating, TurbineRating) and power_kw > 0 and flow > 0:
            possible_kw = turbine_power_kw(flow, head_m, pipe.k, rating.efficiency)
            flows.taken[pipe.upper] += flow
            flows.tailwater[pipe.lower] += flow
        elif isinstance(rating, PumpRating) and power_kw < 0 and flow < 0:
            possible_kw = -pump_power_kw(-flow, head_m + suction_m, pipe.k, rating.efficiency)
            flows.taken[pipe.lower] -= flow
            flows.filled[pipe.upper] -= flow
        else:
            yield f"{name} runs the wrong way, or without water"
            continue
        if power_kw > possible_kw + KW:
            yield f"{name} does better than its water allows"
    if len(directions) > 1:
        yield f"{pipe_name} pumps and generates at once"
