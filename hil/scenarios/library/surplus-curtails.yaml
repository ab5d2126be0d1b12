version: 1
about: With every store full, the sources hold back.
site: village
set:
  - "assets.battery.initial_soc=0.987"
  - "assets.upper.initial_fill=0.995"
duration_s: 40
step_s: 0.1
start: {wind_m_s: 14, irradiance_w_m2: 800, demand_kw: 8}
expect:
  - {that: battery.power_kw, above: -0.6, below: 0.6, from_s: 15}
  - {that: pump.starts, below: 1}
