version: 1
about: With no supply left the other feeders go before the critical one, and come back in turn.
site: village
set:
  - "assets.battery.initial_soc=0.24"
  - "assets.upper.initial_fill=0.005"
  - "assets.genset=null"
duration_s: 230
step_s: 0.1
start: {demand_kw: 10}
events:
  - {at_s: 80, irradiance_w_m2: 900}
expect:
  - {that: low.supplied, below: 0.5, from_s: 40, to_s: 80}
  - {that: normal.supplied, below: 0.5, to_s: 80}
  - {that: low.supplied, above: 0.5}
allow: {unserved: not-critical}
