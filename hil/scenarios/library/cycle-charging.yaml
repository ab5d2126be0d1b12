version: 1
about: Under cycle charging the generator runs at its rating and charges the battery.
site: village
set:
  - "assets.battery.initial_soc=0.24"
  - "assets.upper.initial_fill=0.005"
duration_s: 70
step_s: 0.1
start: {demand_kw: 10}
expect:
  - {that: genset.power_kw, above: 24.5}
  - {that: battery.power_kw, below: -14}
