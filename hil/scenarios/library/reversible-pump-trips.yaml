version: 1
about: The drive trips while pumping; the valve shuts before the water can spin the machine back.
site: pv-hydro
duration_s: 50
step_s: 0.2
start: {irradiance_w_m2: 900, demand_kw: 0.4}
events:
  - {at_s: 35, fault: dead, asset: machine}
expect:
  - {that: machine.valve_pu, above: 0.9, to_s: 34}
  - {that: machine.valve_pu, below: 0.05, from_s: 40.5}
