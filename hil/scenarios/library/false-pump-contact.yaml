version: 1
about: A pump that only reads as running does not keep the turbine off the penstock.
site: wind-hydro
direct: true
duration_s: 90
start: {wind_m_s: 14, demand_kw: 4}
events:
  - {at_s: 30, fault: stuck-on, signal: pump.running}
  - {at_s: 35, wind_m_s: 0}
expect:
  - {that: turbine.power_kw, above: 3.7}
