version: 1
about: The valve shuts while the controller is away, and reopens without a new run-up.
site: wind-hydro
duration_s: 50
step_s: 0.05
start: {wind_m_s: 5, demand_kw: 7}
events:
  - {at_s: 30, controller: kill}
  - {at_s: 33, controller: start}
expect:
  - {that: turbine.connected, above: 0.5, from_s: 25}
  - {that: wind.power_kw, above: 1.3, from_s: 25}
  - {that: turbine.power_kw, above: 5.2}
