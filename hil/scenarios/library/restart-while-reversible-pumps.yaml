version: 1
about: The controller restarts while the valve is still shutting, and leaves it to shut.
site: pv-hydro
duration_s: 42
step_s: 0.2
start: {irradiance_w_m2: 929, demand_kw: 1.04}
events:
  - {at_s: 35, controller: kill}
  - {at_s: 38, controller: start}
expect:
  - {that: machine.valve_pu, below: 0.01, from_s: 41}
