"""A schedule as a table, as a chart in the terminal and as SVG."""

from itertools import accumulate, cycle

from controller.planner.schedule.problem import Problem, Schedule
from controller.site.assets.feeder import FeederSpec
from hil.charts import Panel, stacked_chart

BLOCKS = "█░▓▒▄▀▚▌▞▐"
BAR_CELLS = 60


class PlanView:
    def __init__(self, problem: Problem, schedule: Schedule, dated: bool) -> None:
        forecast, steps = problem.forecast, schedule.steps
        self.title, self.demand_kw = problem.site.name, forecast.demand_kw
        local = [time.astimezone(forecast.zone) for time in forecast.times]
        self.labels = [f"{time:%m-%d %H:%M}" if dated else f"{time:%H:%M}" for time in local]
        self.times = [time.isoformat() for time in forecast.times] if dated else self.labels
        self.summary = (
            f"Fuel {schedule.fuel_l:.2f} L, generator starts {schedule.starts}, "
            f"unserved {schedule.unserved_kwh:.2f} kWh. "
            + ("Optimal." if schedule.optimal else "Not proven optimal.")
            + (f" Times are in {forecast.zone}." if dated else "")
        )
        feeders = problem.site.all_of(FeederSpec)
        # Assets that stay idle throughout are left out.
        used = [
            name
            for name in steps[0].setpoint
            if name not in feeders and any(step.setpoint[name] for step in steps)
        ]
        self.setpoints = {name: [step.setpoint[name] for step in steps] for name in used}
        self.powers = {
            name: [step.power_kw[name] for step in steps] for name in used if name in steps[0].power_kw
        }
        self.levels = {name: [max(0.0, step.level[name]) for step in steps] for name in steps[0].level}
        shed = [
            max(0.0, demand_kw - sum(step.power_kw[name] for name in feeders))
            for step, demand_kw in zip(steps, self.demand_kw, strict=True)
        ]
        if max(shed) > 1e-4:
            self.powers["(shed)"] = shed

    def svg(self) -> str:
        shares = [
            Panel("Setpoints, 0 to 1", self.setpoints),
            Panel("Stores at each step's end, 0 to 1", self.levels),
        ]
        demand = Panel("kW", {"demand": self.demand_kw})
        return stacked_chart(self.title, self.summary, self.labels, Panel("kW", self.powers), demand, shares)

    def text(self) -> str:
        return "\n".join([self.title, "", *self._table(), "", *self._bars(), "", self.summary])

    def _table(self) -> list[str]:
        columns = [["time", "", *self.labels], ["demand", "kW", *(f"{kw:.2f}" for kw in self.demand_kw)]]
        for unit, series in (("kW", self.powers), ("set", self.setpoints), ("level", self.levels)):
            columns += [
                [name, unit, *(f"{value:.2f}" for value in values)] for name, values in series.items()
            ]
        padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
        return ["  ".join(row) for row in zip(*padded, strict=True)]

    def _bars(self) -> list[str]:
        blocks = dict(zip(self.powers, cycle(BLOCKS)))
        rows = list(zip(*self.powers.values(), strict=True))
        if not rows:
            return []
        drawn_kw, given_kw = (max(sum(max(0.0, sign * kw) for kw in row) for row in rows) for sign in (-1, 1))
        cell_kw = (drawn_kw + given_kw) / BAR_CELLS

        def bar(row: tuple[float, ...], sign: int) -> str:
            # Rounding the running total keeps the whole bar's length true.
            edges = [
                round(kw / cell_kw) for kw in accumulate((max(0.0, sign * kw) for kw in row), initial=0.0)
            ]
            return "".join(block * (edges[n + 1] - edges[n]) for n, block in enumerate(blocks.values()))

        return [
            "  ".join(f"{block} {name}" for name, block in blocks.items()),
            f"A block is {cell_kw:.2g} kW. Left of the line is drawn from the bus; right is given to it.",
            *(
                f"{label} {bar(row, -1)[::-1].rjust(round(drawn_kw / cell_kw))}│{bar(row, 1)}"
                for label, row in zip(self.labels, rows, strict=True)
            ),
        ]
