version: 1
about: The battery's reserve is refilled before the pump is fed.
site: wind-hydro
set:
  - "assets.battery.initial_soc=0.8"
duration_s: 50
step_s: 0.1
start: {wind_m_s: 14, demand_kw: 3}
expect:
  - {that: battery.power_kw, below: -0.55}
  - {that: pump.power_kw, above: -6.6, below: -5.9}
