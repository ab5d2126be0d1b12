"""What stored energy is worth when the weather is uncertain: a stochastic dynamic program.

`V[generator, weather, battery, water]` is the expected cost from a moment on, in litres. Each step chooses
whether the generator runs (or, with none, which feeders are served) and whether water or battery comes first.
"""

from typing import NamedTuple

import numpy as np

from controller.planner.forecast import Floats, Outlook, Whole
from controller.planner.stores import Stores

STEPS_PER_HOUR = 3
STEP_H = 1 / STEPS_PER_HOUR
BATTERY_LEVELS, WATER_LEVELS, LONE_WATER_LEVELS = 21, 7, 21


class Outcome(NamedTuple):
    """Of one step, by choice, weather, battery and water."""

    cost_l: Floats
    runs: Floats  # 1 where the generator runs, which costs a start if it was off
    corner: Whole  # the flat index in V of the levels just below where the step ends
    weights: tuple[Floats, ...]  # of that corner and the three above it

    def costs(self, later: Floats) -> Floats:
        """With a generator that needs no start."""
        flat, waters = later.ravel(), later.shape[-1]
        total = self.weights[0] * flat.take(self.corner)
        for weight, offset in zip(self.weights[1:], (1, waters, waters + 1), strict=True):
            total += weight * flat[offset:].take(self.corner)
        return self.cost_l + total


class Program:
    def __init__(self, stores: Stores) -> None:
        self.stores = stores
        self.battery_kwh = _levels(stores.battery_kwh, BATTERY_LEVELS)
        self.water_kwh = _levels(stores.water_kwh, WATER_LEVELS if stores.battery_kwh else LONE_WATER_LEVELS)
        shares, costs = np.array(stores.tiers).T
        orders = (0, 1) if stores.battery_kwh and stores.water_kwh else (0,)
        served = [len(shares)] if stores.generator_kw else range(1, len(shares) + 1)
        runs = (0, 1) if stores.generator_kw else (0,)
        choices = [
            (run, order, shares[:tiers].sum(), (shares * costs)[tiers:].sum())
            for run in runs
            for order in orders
            for tiers in served
        ]
        columns = np.array(choices).T[:, :, None, None, None]
        self.runs, self.water_first, self.served_share, self.shed_l_per_kwh = columns

    def step(self, demand_kw: float, renewable_kw: Floats, inflow_kw: float, water_kwh: Floats) -> Outcome:
        """The fast tier's rules, as energy over one step. `renewable_kw` is by weather."""
        s, battery, water = self.stores, self.battery_kwh[:, None], water_kwh + inflow_kw * STEP_H
        net = (self.served_share * demand_kw - renewable_kw[:, None, None]) * STEP_H
        room = np.minimum(s.charge_kw * STEP_H, (s.battery_kwh - battery) / s.charge_efficiency)
        least, most = s.generator_min_kw * STEP_H, s.generator_kw * STEP_H
        made = self.runs * np.clip(net + room, min(least, most), most)
        deficit, surplus = np.maximum(net - made, 0), np.maximum(-net, 0)

        can_give = np.minimum(s.discharge_kw * STEP_H, battery * s.discharge_efficiency)
        can_turn = np.minimum(s.turbine_kw * STEP_H, water)
        turned = np.minimum(can_turn, np.maximum(0, deficit - (1 - self.water_first) * can_give))
        given = np.minimum(can_give, deficit - turned)
        short = deficit - turned - given

        can_lift = np.minimum(
            s.pump_kw * STEP_H, np.maximum(0, s.water_kwh - water) / (s.round_trip or np.inf)
        )
        can_lift = can_lift * (surplus >= s.pump_min_kw * STEP_H)
        lifted = np.minimum(can_lift, np.maximum(0, surplus - (1 - self.water_first) * room))
        charged = np.minimum(room, np.maximum(0, made - net) - lifted)

        # When the stores run out the generator starts by itself, and runs for the rest of the step.
        forced = (1 - self.runs) * (most > 0) * short / np.maximum(deficit, 1e-9)
        extra = forced * np.clip(deficit + s.charge_kw * STEP_H * (s.battery_kwh > 0), min(least, most), most)
        charged = charged + np.maximum(0, extra - short) * (s.battery_kwh > 0)
        running = np.maximum(self.runs, forced > 1e-9)
        cost = s.idle_l_h * STEP_H * (self.runs + forced) + s.l_per_kwh * (made + extra)
        cost = cost + self.shed_l_per_kwh * demand_kw * STEP_H
        if (short > extra).any():
            cost = self._with_unserved(cost, demand_kw, np.maximum(0, short - extra))

        battery_after = battery + charged * s.charge_efficiency - given / s.discharge_efficiency
        low, up = _place(battery_after, self.battery_kwh)
        left, right = _place(water + lifted * s.round_trip - turned, self.water_kwh)
        batteries, waters = len(self.battery_kwh), len(self.water_kwh)
        corner = (running.astype(np.intp) * (len(renewable_kw) * batteries) + low) * waters + left
        weather = np.arange(len(renewable_kw))[:, None, None] * (batteries * waters)
        down, back = 1 - up, 1 - right
        return Outcome(cost, running, corner + weather, (down * back, down * right, up * back, up * right))

    def _with_unserved(self, cost: Floats, demand_kw: float, short_kwh: Floats) -> Floats:
        """What is short goes unserved from the lowest priority up, reaching the critical one last."""
        served_kwh = self.served_share * demand_kw * STEP_H
        delivered_kwh, below_kwh = served_kwh - short_kwh, 0.0
        for share, cost_l in self.stores.tiers:
            above_kwh = below_kwh + share * demand_kw * STEP_H
            wanted_kwh = np.minimum(served_kwh, above_kwh)
            cost = cost + cost_l * np.maximum(0, wanted_kwh - np.maximum(delivered_kwh, below_kwh))
            below_kwh = above_kwh
        return cost

    def first_guess(self, weathers: int) -> Floats:
        """Stored energy at half the worth of what it would replace."""
        worth = (self.stores.full_load_l_per_kwh or self.stores.tiers[-1][1]) / 2
        values = -worth * np.add.outer(self.battery_kwh, self.water_kwh)
        return np.broadcast_to(values, (2, weathers, *values.shape))

    def solve(self, outlook: Outlook, last: Floats) -> Floats:
        """V at the end of every step of the outlook, by hour and step. `last` is V at the very end."""
        hours = len(outlook.demand_kw)
        values = np.empty((hours, STEPS_PER_HOUR, *last.shape))
        later = last
        for hour in reversed(range(hours)):
            renewable_kw = outlook.wind_kw[hour] + outlook.pv_kw[hour] + outlook.other_kw[hour]
            outcome = self.step(
                outlook.demand_kw[hour], renewable_kw, outlook.inflow_kw[hour], self.water_kwh
            )
            start_l = self.stores.start_l * outcome.runs
            for step in reversed(range(STEPS_PER_HOUR)):
                values[hour, step] = later
                costs = outcome.costs(values[hour, step])
                later = np.stack([(costs + start_l).min(axis=0), costs.min(axis=0)])  # from off, from on
            if hour:
                later = (outlook.moves[hour - 1] @ later.reshape(2, len(renewable_kw), -1)).reshape(
                    last.shape
                )
                later = later - later.min()
        return values


def _levels(most_kwh: float, count: int) -> Floats:
    return np.linspace(0, most_kwh, count) if most_kwh else np.array([0, 1e-9])


def _place(kwh: Floats, levels: Floats) -> tuple[Whole, Floats]:
    """The level below, and how far towards the next."""
    place = np.clip(kwh / levels[1], 0, len(levels) - 1 - 1e-9)
    below = place.astype(np.intp)
    return below, place - below
