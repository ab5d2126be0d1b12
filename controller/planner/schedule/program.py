"""A mixed-integer program on HiGHS, with goals that are met in strict order."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from time import monotonic
from typing import Any

import highspy

from controller.planner.schedule.problem import Problem

Term = Any  # a number, or a HiGHS variable or linear expression
Goal = tuple[int, int]

# The lowest comes first. Ranks, unlike weights, never trade a little supply for a lot of fuel.
SUPPLY_RANK = 0  # with the feeder's priority
RESERVE, DEFERRED, END_LEVEL, COST, TIES = ((rank, 0) for rank in range(1, 6))
SETPOINT_PENALTY = 0.01  # per kWh moved, against 1 for a kWh left in store
SLACK = 1e-7  # what a later goal may take from an earlier one, so that rounding cannot make it infeasible
TIE_NODES = 50


class NoScheduleError(Exception):
    """The solver stopped before it had any schedule."""


class Program:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.site = problem.site
        self.step_h = problem.forecast.step_h
        self.steps = range(len(problem.forecast.demand_kw))
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.silent()
        for option, value in (
            ("mip_rel_gap", 0.0),
            ("mip_abs_gap", 1e-6),
            ("mip_feasibility_tolerance", 1e-8),
        ):
            self.highs.setOptionValue(option, value)
        self.goals: dict[Goal, list[Term]] = defaultdict(list)
        # By asset, then step.
        self.power_kw: dict[str, list[Term]] = {}
        self.running: dict[str, list[Term]] = {}
        self.flow_m3_s: dict[str, list[Term]] = {}
        self.spill_m3_s: dict[str, list[Term]] = {}
        self.level: dict[str, list[Term]] = {}
        self._solution: Any = None
        self._values: list[float] = []

    def amount(self, most: float = highspy.kHighsInf, least: float = 0.0) -> Term:
        return self.highs.addVariable(lb=least, ub=most)

    def switch(self) -> Term:
        return self.highs.addBinary()

    def switched(self, least: float, most: float) -> tuple[Term, Term]:
        """A switch, and an amount that is 0 while it is off."""
        on, amount = self.switch(), self.amount(most)
        self.require(amount <= most * on, amount >= least * on)
        return on, amount

    def require(self, *constraints: Term) -> None:
        for constraint in constraints:
            self.highs.addConstr(constraint)

    def total(self, terms: Iterable[Term]) -> Term:
        result = self.highs.expr()
        for term in terms:
            result += term
        return result

    def shortfall(self, goal: Goal, term: Term, wanted: float) -> None:
        """Ask, without insisting, that `term` reaches `wanted`."""
        short = self.amount()
        self.require(term + short >= wanted)
        self.goals[goal].append(short)

    def penalise(self, power_kw: Term, weight: float = 1.0) -> None:
        self.goals[TIES].append(SETPOINT_PENALTY * weight * self.step_h * power_kw)

    def value(self, *terms: Term) -> float:
        """Of their sum, in the solution."""
        return float(self.total(terms).evaluate(self._values))

    def minimise(self, time_limit_s: float, clock: Callable[[], float] = monotonic) -> bool:
        """Meet each goal as well as those before it allow. Returns whether that was proven."""
        deadline_s, proven = clock() + time_limit_s, True
        for goal, terms in sorted(self.goals.items()):
            objective = self.total(terms)
            # The other goals before the cost are shortfalls, which cannot be bettered once they are 0.
            if not (goal < COST and self._values and self.value(objective) <= 0):
                if goal == TIES:
                    self._settle_generators()
                share = 0.5 if goal < COST else 0.9
                reached = self._run(objective, share * max(0.0, deadline_s - clock()))
                proven &= reached or goal == TIES
            best = self.value(objective)
            self.require(objective <= (best + SLACK if best > SLACK or goal >= COST else 0.0))
        return proven

    def _settle_generators(self) -> None:
        """Ties are worth only a short search, among schedules with the same generator runs."""
        self.highs.setOptionValue("mip_max_nodes", TIE_NODES)
        for switches in self.running.values():
            for on in switches:
                state = round(self.value(on))
                self.highs.changeColBounds(on.index, state, state)

    def _run(self, objective: Term, time_limit_s: float) -> bool:
        highs = self.highs
        highs.setOptionValue("time_limit", time_limit_s)
        highs.setObjective(objective, highspy.ObjSense.kMinimize)
        if self._values:
            highs.setSolution(self._solution)
        highs.run()
        status = highs.getModelStatus()
        if highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self._solution = highs.getSolution()
            self._values = list(self._solution.col_value)
        elif not self._values:
            raise NoScheduleError(highs.modelStatusToString(status).lower())
        return bool(status == highspy.HighsModelStatus.kOptimal)
