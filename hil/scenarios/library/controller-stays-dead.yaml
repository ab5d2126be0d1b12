version: 1
about: With the controller gone for good, each output goes safe when its hold runs out.
site: pv-wind-diesel
duration_s: 215
step_s: 0.1
start: {wind_m_s: 5, demand_kw: 3}
events:
  - {at_s: 75, controller: kill}
expect:
  - {that: wind.run, above: 0.5, to_s: 83}
  - {that: wind.run, below: 0.5, from_s: 90}
  - {that: genset.power_kw, above: 2, from_s: 75, to_s: 130}
  - {that: genset.running, below: 0.5}
