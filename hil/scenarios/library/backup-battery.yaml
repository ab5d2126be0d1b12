version: 1
about: With no water the backup battery connects and carries the load; a surplus recharges it.
site: firm-power
set:
  - "assets.upper.initial_fill=0.02"
  - "assets.b1.initial_soc=0.9"
  - "assets.intake.max_m3_s=0.001"
duration_s: 90
step_s: 0.1
start: {demand_kw: 12}
events:
  - {at_s: 50, wind_m_s: 12}
expect:
  - {that: b1.power_kw, above: 11.5, from_s: 10, to_s: 50}
  - {that: b2.power_kw, below: 0.6, from_s: 10, to_s: 50}
  - {that: b1.power_kw, below: -5}
