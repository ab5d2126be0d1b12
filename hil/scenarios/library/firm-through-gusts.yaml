version: 1
about: Wind and hydro hold 20 kW within 2 % through gusts, on almost no net battery energy.
site: firm-power
set:
  - "simulation.demand_noise=0"
duration_s: 200
step_s: 0.05
start: {wind_m_s: 7.5, demand_kw: 16, gusts: true}
expect:
  - {that: firm_output_kw, above: 19.6, below: 20.4, from_s: 40}
  - {that: wind.power_kw, below: 19, from_s: 0}
  - {that: b2.soc, above: 0.915, below: 0.922, from_s: 0}
  - {that: turbine.power_kw, above: 1, from_s: 40}
