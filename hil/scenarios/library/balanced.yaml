version: 1
about: With supply matching demand, nothing starts.
site: wind-hydro
duration_s: 60
step_s: 0.1
start: {wind_m_s: 7.6, demand_kw: 5}
expect:
  - {that: battery.power_kw, above: -0.3, below: 0.3, from_s: 8}
  - {that: turbine.starts, below: 1}
  - {that: pump.starts, below: 1}
