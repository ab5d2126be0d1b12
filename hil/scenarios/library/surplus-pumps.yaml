version: 1
about: A surplus is pumped uphill.
site: wind-hydro
duration_s: 50
start: {wind_m_s: 14, demand_kw: 3}
expect:
  - {that: pump.power_kw, above: -7.3, below: -6.6}
  - {that: battery.power_kw, above: -0.3, below: 0.3}
