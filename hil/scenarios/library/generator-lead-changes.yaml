version: 1
about: At the next start the lead goes to the generator with fewer hours.
site: pv-wind-diesel
set:
  - "assets.genset.warm_up_s=5"
  - "assets.genset.cool_down_s=5"
  - "assets.genset.start_delay_s=2"
  - "assets.genset.min_on_s=5"
  - "assets.genset.stop_delay_s=2"
  - "assets.genset.min_off_s=2"
  - "assets.second={type: generator, rated_kw: 15, min_kw: 1.5, warm_up_s: 5, start_delay_s: 2}"
  - "devices.second-panel={profile: deepsea-gencomm, link: shed, unit: 11}"
  - "wiring.second.power_kw=second-panel.power_kw"
  - "wiring.second.running=second-panel.running"
  - "wiring.second.run=second-panel.run"
  - "wiring.second.connect=io.relay_3"
  - "wiring.second.power_set_pu=io.analog_out_3"
duration_s: 90
step_s: 0.1
start: {demand_kw: 3}
events:
  - {at_s: 25, irradiance_w_m2: 700}
  - {at_s: 60, irradiance_w_m2: 0}
expect:
  - {that: genset.power_kw, above: 2.8, to_s: 25}
  - {that: genset.starts, below: 2}
  - {that: second.power_kw, above: 2.8}
