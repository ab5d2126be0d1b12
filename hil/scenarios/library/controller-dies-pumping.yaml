version: 1
about: With the controller dead, the pump on its Modbus drive is stopped too.
site: wind-hydro
duration_s: 55
step_s: 0.05
start: {wind_m_s: 14, demand_kw: 3}
events:
  - {at_s: 35, controller: kill}
expect:
  - {that: pump.running, above: 0.5, to_s: 35}
  - {that: pump.running, below: 0.5, from_s: 37}
