version: 1
about: A bulk battery takes the surplus before the pump does.
site: village
duration_s: 40
step_s: 0.1
start: {wind_m_s: 14, demand_kw: 8}
expect:
  - {that: battery.power_kw, below: -11.5, from_s: 10}
  - {that: pump.starts, below: 1}
