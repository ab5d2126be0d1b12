version: 1
about: With the controller dead, the valve shuts and the feeders stay on.
site: wind-hydro
duration_s: 45
step_s: 0.05
start: {demand_kw: 6}
events:
  - {at_s: 30, controller: kill}
expect:
  - {that: turbine.valve_pu, above: 0.3, to_s: 30}
  - {that: turbine.valve_pu, below: 0.01, from_s: 35}
