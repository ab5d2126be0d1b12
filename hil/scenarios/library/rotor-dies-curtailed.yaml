version: 1
about: A converter dies while PV could cover everything; its rotor is braked all the same.
site: pv-wind-diesel
set: [assets.battery.initial_soc=0.986]
duration_s: 42
step_s: 0.2
start: {wind_m_s: 12, irradiance_w_m2: 900, demand_kw: 1.9}
events:
  - {at_s: 8, fault: dead, asset: wind}
expect:
  - {told: source.failed, of: wind}
