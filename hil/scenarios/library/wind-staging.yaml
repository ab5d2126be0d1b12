version: 1
about: At a light load one wind turbine is braked, and released when the demand rises.
site: village
set:
  - "assets.battery.initial_soc=0.987"
  - "assets.upper.initial_fill=0.995"
duration_s: 60
step_s: 0.1
start: {wind_m_s: 12, demand_kw: 0.4}
events:
  - {at_s: 35, demand_kw: 16}
expect:
  - {that: wind2.run, below: 0.5, from_s: 20, to_s: 35}
  - {that: wind1.run, above: 0.5, from_s: 5}
  - {that: wind2.power_kw, above: 6}
