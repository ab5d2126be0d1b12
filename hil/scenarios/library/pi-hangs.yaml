version: 1
about: With the whole Pi hung nothing drives the outputs safe, so the cut-off relay shuts the valve.
site: wind-hydro
duration_s: 45
step_s: 0.2
start: {demand_kw: 6}
events:
  - {at_s: 30, controller: hang}
expect:
  - {that: turbine.valve_pu, above: 0.3, to_s: 30}
  - {that: turbine.valve_pu, below: 0.01, from_s: 35}
