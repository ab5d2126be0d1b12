version: 1
about: With no demand at all, the dump load keeps the last rotor loaded.
site: wind-hydro
set:
  - "assets.battery.initial_soc=0.972"
  - "assets.upper.initial_fill=0.99"
duration_s: 50
step_s: 0.1
start: {wind_m_s: 12}
expect:
  - {that: wind.power_kw, above: 0.25, from_s: 10}
  - {that: dump.power_kw, below: -0.25, from_s: 10}
