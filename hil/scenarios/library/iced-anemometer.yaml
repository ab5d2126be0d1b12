version: 1
about: The anemometer stops while the rotor is held back; it is not left turning unloaded.
site: pv-wind-diesel
set: [assets.battery.initial_soc=0.986]
duration_s: 65
step_s: 0.2
start: {wind_m_s: 12, irradiance_w_m2: 900, demand_kw: 1}
events:
  - {at_s: 15, fault: stuck-off, device: anemometer}
expect:
  - {told: wind.becalmed, times: 1}
  - {told: source.released, of: wind, from_s: 30, times: 0}
