version: 1
about: Gusts around the balance point start no machine more than twice in five minutes.
site: wind-hydro
duration_s: 300
step_s: 0.1
start: {wind_m_s: 7.6, demand_kw: 5, gusts: true}
expect:
  - {that: turbine.starts, below: 3}
  - {that: pump.starts, below: 3}
