"""Each protection and interlock, with the edits that switch it off."""

from typing import NamedTuple


class Edit(NamedTuple):
    file: str  # under controller/
    text: str
    replacement: str = "False"


def unit(name, *texts):
    return Edit(f"core/units/{name}.py", *texts)


def core(name, *texts):
    return Edit(f"core/{name}.py", *texts)


UNGUARDED = unit("guard", "cycle.barred.update(self.bars)", "pass")

# As named in docs/protections.md. With any one edit, one of the scenarios in that row must fail.
PROTECTIONS = {
    "Emergency stop": [unit("guard", 'self.kind == "emergency-stop"'), UNGUARDED],
    "Door": [UNGUARDED],
    "Flood": [UNGUARDED, unit("guard", 'self.kind == "door"', "True")],
    "Maintenance lock-out": [UNGUARDED],
    "Dead controller": [
        Edit("site/schema.py", "not output.hold_s and name in self.wiring"),
        Edit("runtime/field.py", "output.hold_s <= lost_s"),
    ],
    "Blackout": [
        core("black_start", "life < 0"),
        core("black_start", "self._is_still_drawn(cycle, flows_kw)"),
    ],
    "Failed black start": [
        core("black_start", "self.relapses += 1", "return"),
        core("black_start", "EMPTY_WAITS_S if self._is_empty() else ", ""),
        core("black_start", "self.wait_s, self.relapses = CLEAR_S, 0", "pass"),
    ],
    "Shorted feeder": [
        unit("feeder", "cycle.now_s - self.since_s < BLAME_S"),
        unit("feeder", " and not suspected", ""),
    ],
    "Overload": [
        core("shedding", "load_kw > 1.02 * most_kw"),
        core("shedding", "load_kw > SEVERE_OVERLOAD_PU * most_kw"),
    ],
    "False overload": [
        core("shedding", "min(load_kw, balance.battery_kw)", "load_kw"),
        core("shedding", "battery.cells.discharge_kw", "most_kw"),
    ],
    "Overcharge": [
        core("trim", "lasting or urgent or self.unheeded_kw"),
    ],
    "Repeated surges": [unit("battery", "self.strain_s > MOST_STRAIN_S")],
    "Ignored limit": [
        unit("source", "exceeds != self.overruns"),
        unit("wind", "self.overruns and cycle.overcharged"),
    ],
    "Ignored setpoint": [unit("generator", "overruns and cycle.overcharged")],
    "Disobedient battery": [unit("bank", "not least_kw <= self.power_kw <= most_kw")],
    "Dead dump load": [
        unit("dump", '"weak", weak', '"weak", False'),
        core("firm", " if not dump.failed", ""),
    ],
    "Dump load stuck on": [unit("dump", "setpoint_kw - burnt_kw if self.overruns else 0.0", "0.0")],
    "Under-frequency": [core("quality", "self._shed_by_frequency(cycle, frequency_hz)", "pass")],
    "Over-voltage": [core("quality", "voltage_pu > OVER_PU")],
    "Under-voltage": [core("quality", "DEAD_PU < voltage_pu < UNDER_PU")],
    "Cold-load pick-up": [core("shedding", "feeder.pick_up_kw(cycle)", "feeder.expected_kw(cycle)")],
    "Low battery": [core("shedding", "battery.soc <= self.shed_soc[rank]")],
    "Lead-acid gassing": [unit("cells", "physics.compensated_pu(stage_pu, self.temperature_c)", "stage_pu")],
    "Cold lithium": [unit("cells", "self._is_warm(cycle)", "self._is_warm(cycle) or 1")],
    "Bus fault": [unit("bus", '"fault", faulted', '"fault", False')],
    "Failed tie": [unit("tie", "cycle.values.get(self.closed_signal, 1.0) < 0.5")],
    "Out of step": [
        unit("tie", "self.spec.converter or self.far_side_dead", "True"),
        core("black_start", "bus.feeds_back"),
    ],
    "Capacitor discharge": [unit("compensator", "left_s > 0")],
    "Soft start": [
        unit("soft_starter", 'self.bypassed and self.state == "off" and at_speed'),
        unit("soft_starter", "self.lasted(cycle, self.ramp_s * (1 if at_speed else 3))", "True"),
        unit("soft_starter", "self.lasted(cycle, self.ramp_s * (1 if at_speed else 3))"),
    ],
    "Storm": [
        unit("wind", "wind_m_s > spec.cut_out_m_s"),
        unit("wind", "if self.other_wind_signals:", "if False:"),
    ],
    "Unloaded rotor": [
        core(
            "trim",
            "limit_kw < source.floor_kw:\n                    excess",
            "False:\n                    excess",
        ),
        core("staging", "starved and (covered or stuck)"),
    ],
    "Iced anemometer": [
        unit("wind", "self._is_becalmed(cycle, wind_m_s)"),
        core("trim", "max(limit_kw, source.least_limit_kw)", "limit_kw"),
    ],
    "Dead source": [
        unit("source", "asked and power_kw < 0.01 * self.rated_kw"),
        unit("source", '(self.NEEDS_LOAD or "dead" in self.timers)'),
    ],
    "Failed string": [unit("pv", "best_a > TELLING_A")],
    "Stuck valve": [
        unit("valve", '"lagging", lagging', '"lagging", False'),
        unit("turbine", '(idle and self.valve.state == "stuck")', 'self.valve.state == "stuck"'),
    ],
    "Valve stuck open": [unit("penstock", "shut_off or self.needs_shutting", "shut_off")],
    "Pump without effect": [unit("pump", '"no-effect", not drawing', '"no-effect", False')],
    "Pump and turbine together": [unit("penstock", "return self.state == direction", "return True")],
    "Reversal": [
        unit("turbine", "self.valve.command_pu = 0.0", "pass"),
        unit("reversible", "self._stands_still(cycle)", "True"),
        unit("reversible", " and self.lasted(cycle, run_down_s)", ""),
    ],
    "Reverse flow": [
        unit("pump", "if running and (", "if ("),
        unit("pump", "self.running_signal in cycle.values", "True"),
    ],
    "Pump without flow": [unit("pump", "drawing and still")],
    "Ecological flow": [
        unit("river", "flow_m3_s - self.spec.ecological_m3_s", "flow_m3_s"),
        unit(
            "river",
            "cycle.values.get(self.flow_signal)",
            "cycle.values.get(self.flow_signal, self.flow_m3_s)",
        ),
    ],
    "Spill": [unit("intake", "(self.shut_m - self.tank.level_m) / self.band_m", "1.0")],
    "Load rejection": [
        unit("turbine", "dropped or (generating and not cycle.live)"),
        unit(
            "governor",
            "min(1.0, max(0.0, (speed_pu - BALLAST_FROM_PU) / (BALLAST_FULL_PU - BALLAST_FROM_PU)))",
            "0.0",
        ),
        unit("turbine", "max(rating.valve_stroke_s, safe_stroke_s)", "rating.valve_stroke_s"),
    ],
    "Overspeed": [
        unit("turbine", "too_fast and not self.latched"),
        unit("turbine", "self.latched = True", "pass"),
    ],
    "Stuck blades": [unit("follower", '"lagging", lagging', '"lagging", False')],
    "Leak": [unit("reservoir", "balance.exceeds(self.name)")],
    "Burst": [unit("penstock", "self.upper.balance.exceeds(self.name)")],
    "Failed start": [
        unit("generator", "self.failures >= self.max_failures"),
        unit("generator", "any(peer._can_stand_in(cycle) for peer in self.peers)"),
    ],
    "No output": [
        unit("generator", "self._delivers() or (timed_out and not self.metered)", "True"),
        unit("generator", '"weak", weak', '"weak", False'),
    ],
    "Not in auto": [
        unit("generator", "not in_auto and self.state not in OUT_OF_SERVICE"),
        unit("generator", " or self.cools_on else", " else"),
    ],
    "Low fuel": [unit("generator", 'self.tank.state == "no-fuel"')],
    "Quiet hours": [unit("generator", "self.quiet.forbids_start(cycle, called)")],
    "Exercise run": [unit("generator", "self.exercise.is_due(cycle, self.proving_kw)")],
    "Service hours": [unit("generator_upkeep", "due_h <= 0")],
    "Deferrable load": [unit("deferrable", "self._supply_is_strained(cycle)")],
    "Vibration": [
        Edit("services/condition/vibration.py", 'orders.append(Order("trip", self.machine))', "pass"),
        Edit(
            "services/condition/vibration.py",
            'orders.append(Order("derate", machine, DERATED_PU, self.lasts_s))',
            "pass",
        ),
    ],
    "Lost efficiency": [Edit("services/condition/monitor.py", "efficiency_watches(site)", "()")],
    "Frozen reading": [
        core("plausibility", "self._should_move(name, cycle.values[name])"),
        core("plausibility", "abs(self.unseen[signal]) > limit"),
    ],
    "Leaping reading": [core("jumps", "cycle.values.pop(signal)", "value")],
    "False demand": [
        core("balance", "min(metered_kw + self.unmetered_kw, most_kw)", "metered_kw + self.unmetered_kw")
    ],
    "False contact or position": [
        unit("cross_check", "if contact is not None:", "if False:"),
        unit("cross_check", "position_pu is not None and penstock.has_water"),
        unit("pump", "running and not self.run and self.metered"),
    ],
    "Reversed sign": [core("plausibility", '"turned", same', '"turned", False')],
}

# The stages before them keep a scenario from ever reaching these, so a test gives them commands directly.
INTERLOCK_TESTS = ("tests/core/test_interlocks.py",)
INTERLOCKS = {
    "Commands stay within 0 to 1": core("interlocks", "not 0.0 <= value <= 1.0"),
    "An emergency stop drops every output": core("interlocks", "asset in cycle.halted"),
    "Nothing starts past a guard": core("interlocks", "commands[name] and self.previous.get(name) == 0"),
    "No pumping while a turbine is told to connect": core(
        "interlocks", "commands[turbine.connect_signal] or ", ""
    ),
    "No pumping while a turbine is connected": core(
        "interlocks", "values.get(turbine.connected_signal, 0.0) > 0.5"
    ),
    "No pumping while a valve is told to open": core("interlocks", "commands[valve.set_signal] or ", ""),
    "No pumping while a valve is open": core(
        "interlocks", "values.get(valve.position_signal, 0.0) > SHUT_PU"
    ),
    "No reversal before standstill": core(
        "interlocks", "values.get(turbine.speed_signal, 0.0) > STANDSTILL_PU"
    ),
    "A stopped reversible pump shuts its valve": core(
        "interlocks", "commands[pump.valve.set_signal] = 0.0", "pass"
    ),
    "No pumping into a brimming reservoir": core(
        "interlocks", "values.get(upper.level_signal, 0.0) > upper.brim_m"
    ),
    "No pumping from an empty one": core(
        "interlocks", "values.get(lower.level_signal, lower.dregs_m) < lower.dregs_m"
    ),
    "No more from a river than it spares": core(
        "abstraction", "gauge_m3_s - taken_m3_s < self.river.spec.ecological_m3_s"
    ),
    "Nothing from a river with no gauge": core(
        "abstraction", "gauge_m3_s is None or ", "gauge_m3_s is not None and "
    ),
    "Nothing connects to a dead bus": core("interlocks", "not cycle.live"),
    "The interlocks come last in every cycle": core("controller", "self.interlocks.enforce(cycle)", "pass"),
}
