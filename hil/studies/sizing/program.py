"""The linear program: least yearly cost with perfect foresight, no starts and no least loads."""

from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from controller.planner.stores import Stores
from controller.site.review.plant import pumps
from controller.site.schema import Site
from hil.studies.costs.present import Use, annuity, present_cost
from hil.studies.costs.prices import kind_of, price_of
from hil.studies.inputs.clock import HOURS
from hil.studies.sizing.groups import GROUP_NAMES, GroupName, groups_of
from hil.studies.sizing.supply import Supply

STEP_H = 3  # hourly steps take ten times as long, and the real controller corrects what these miss
USUAL_LOAD_PU = 0.8  # of a running generator, to turn its hourly costs into costs per kWh
FLOWS = ("charge", "discharge", "battery_kwh", "pumping", "generating", "water_kwh", "genset", "unserved")
COLUMNS = (*GROUP_NAMES, "wear", *FLOWS)


class Proposal(NamedTuple):
    factors: dict[GroupName, float]
    yearly_cost: float  # of what it sizes, and fuel


def yearly_cost(site: Site, names: list[str]) -> float:
    """Of owning these assets, unused."""
    parts = (
        present_cost(site.costs, price_of(site, name), kind_of(site, name).size(site.assets[name]), Use())
        for name in names
    )
    return sum(map(sum, parts)) / annuity(site.costs)


class Program:
    def __init__(self, site: Site, supply: Supply, inverter_kw: float) -> None:
        self.site, self.stores, self.groups = site, Stores.of(site), groups_of(site)
        self.steps = len(supply.demand_kw) // STEP_H
        self.supply = Supply(
            *(each[: self.steps * STEP_H].reshape(-1, STEP_H).mean(axis=1) for each in supply)
        )
        self.inverter_kw = inverter_kw
        self.year_h = HOURS / self.steps  # the part of a year that each step stands for
        self.rows: list[list[Any]] = []
        self.limits: list[Any] = []
        self._add_balance_and_stores()
        self._add_ratings()
        self._add_wear()
        self._at_most(0.0, unserved=np.ones((1, self.steps)))  # last, for `solve` sets its limit

    def solve(
        self, unserved_share: float, bounds: Mapping[GroupName, tuple[float, float]]
    ) -> Proposal | None:
        """None if no sizes within `bounds` serve that much."""
        self.limits[-1] = [unserved_share * self.supply.demand_kw.sum()]
        lowest = self._vector({group: least for group, (least, _) in bounds.items()}, 0.0)
        most: dict[str, Any] = {group: bounds.get(group, (0, 0))[1] for group in GROUP_NAMES}
        most |= {"charge": self.inverter_kw, "discharge": self.inverter_kw, "unserved": self.supply.demand_kw}
        if "battery" not in self.groups:
            most |= {"charge": 0.0, "discharge": 0.0}
        found = linprog(
            self._vector(self._costs(), 0.0),
            sparse.bmat(self.rows, format="csc"),
            np.concatenate(self.limits),
            bounds=np.stack([lowest, self._vector(most, inf)], axis=1),
            method="highs-ipm",
        )
        if not found.success:
            return None
        return Proposal(
            {g: max(0.0, float(found.x[COLUMNS.index(g)])) for g in self.groups}, float(found.fun)
        )

    def _add_balance_and_stores(self) -> None:
        supply, stores, each = self.supply, self.stores, sparse.identity(self.steps)
        # The year is a circle, so the stores end as they began.
        gain = each - sparse.eye(self.steps, k=-1) - sparse.eye(self.steps, k=self.steps - 1)
        self._at_most(
            supply.current_kw - supply.demand_kw - supply.deferred_kw,
            pv=-supply.pv_kw[:, None],
            wind=-supply.wind_kw[:, None],
            charge=each,
            pumping=each,
            **dict.fromkeys(("discharge", "generating", "genset", "unserved"), -each),
        )
        self._at_most(
            0.0,
            battery_kwh=gain,
            charge=-STEP_H * stores.charge_efficiency * each,
            discharge=STEP_H / stores.discharge_efficiency * each,
        )
        self._at_most(
            STEP_H * supply.inflow_kw,
            water_kwh=gain,
            pumping=-STEP_H * stores.round_trip * each,
            generating=STEP_H * each,
        )

    def _add_ratings(self) -> None:
        stores, battery = self.stores, self.site.battery
        reversing = self.groups["turbine"].assets if "turbine" in self.groups else []
        reversing_kw = sum(each.rating.rated_kw for each in pumps(self.site) if each.name in reversing)
        ratings = {
            "battery_kwh": {"battery": stores.battery_kwh},
            "water_kwh": {"reservoir": stores.water_kwh},
            "generating": {"turbine": stores.turbine_kw},
            "pumping": {"pump": stores.pump_kw - reversing_kw, "turbine": reversing_kw},
            "genset": {"generator": stores.generator_kw},
        }
        cells_kw = {"charge": battery.max_charge_kw, "discharge": battery.max_discharge_kw}
        ratings |= {flow: {"battery": most_kw} for flow, most_kw in cells_kw.items() if most_kw}
        for flow, by_group in ratings.items():
            sizes = {group: np.full((self.steps, 1), -float(size)) for group, size in by_group.items()}
            self._at_most(0.0, **sizes, **{flow: sparse.identity(self.steps)})

    def _add_wear(self) -> None:
        """`wear` is what cycling costs in a year beyond the ageing that the battery suffers anyway."""
        a_kwh = ageing = 0.0
        if battery := self.groups.get("battery"):
            price = price_of(self.site, battery.assets[0])
            a_kwh = (price.capital or 0) / (price.life_cycles or inf)
            ageing = (price.capital or 0) * battery.size / (price.life_years or inf)
        cycling = np.full((1, self.steps), a_kwh * self.year_h)
        self._at_most(0.0, wear=np.array([[-1.0]]), battery=np.array([[-ageing]]), discharge=cycling)

    def _costs(self) -> dict[str, float]:
        site, stores = self.site, self.stores
        costs: dict[str, float] = {
            name: yearly_cost(site, group.assets) for name, group in self.groups.items()
        }
        if engines := self.groups.get("generator"):
            price = price_of(site, engines.assets[0])
            hourly = site.costs.fuel_per_l * stores.idle_l_h / stores.generator_kw + (
                price.upkeep_an_hour or 0
            )
            hourly += (price.capital or 0) / (price.life_h or inf)
            costs["genset"] = self.year_h * (
                site.costs.fuel_per_l * stores.l_per_kwh + hourly / USUAL_LOAD_PU
            )
        return costs | {"wear": 1.0}

    def _width(self, column: str) -> int:
        return self.steps if column in FLOWS else 1

    def _at_most(self, limit: Any, **terms: Any) -> None:
        height = next(iter(terms.values())).shape[0]
        self.rows.append(
            [sparse.coo_matrix(terms.get(name, (height, self._width(name)))) for name in COLUMNS]
        )
        self.limits.append(np.broadcast_to(limit, height))

    def _vector(self, values: Mapping[Any, Any], default: float) -> Any:
        return np.concatenate(
            [np.broadcast_to(values.get(name, default), self._width(name)) for name in COLUMNS]
        )
