version: 1
about: A rotor whose converter has died is braked.
site: wind-hydro
duration_s: 60
step_s: 0.1
start: {wind_m_s: 12, demand_kw: 5}
events:
  - {at_s: 10, fault: dead, asset: wind}
expect:
  - {that: wind.run, below: 0.5, from_s: 32}
