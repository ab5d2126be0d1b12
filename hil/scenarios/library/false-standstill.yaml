version: 1
about: The speed reads nothing as a reversible machine runs down; it is given its time all the same.
site: pv-hydro
direct: true
duration_s: 80
start: {irradiance_w_m2: 900, demand_kw: 1}
events:
  - {at_s: 35, irradiance_w_m2: 0}
  - {at_s: 38, fault: stuck-off, signal: machine.speed_pu}
expect:
  - {that: machine.valve_pu, below: 0.01, from_s: 46, to_s: 58}
