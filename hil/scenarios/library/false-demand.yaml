version: 1
about: A feeder's meter that reads far too much does not call up power that would trip the battery.
site: pv-wind-diesel
direct: true
set: [assets.battery.initial_soc=0.986]
duration_s: 20
start: {wind_m_s: 12, irradiance_w_m2: 900, demand_kw: 1}
events:
  - {at_s: 8, fault: stuck-on, signal: homes.power_kw}
expect:
  - {that: battery.power_kw, above: -6, from_s: 0}
allow: {unserved: not-critical}
