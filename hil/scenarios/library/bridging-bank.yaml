version: 1
about: A second bridging battery relieves the first while the turbine starts, then hands over.
site: firm-power
set:
  - "assets.b1.role=bridging"
  - "assets.b1.forms_grid=false"
  - "control.firm_kw=null"
duration_s: 40
step_s: 0.1
start: {demand_kw: 16}
expect:
  - {that: b1.power_kw, above: 15, from_s: 6, to_s: 14}
  - {that: b1.power_kw, below: 0.5, from_s: 28}
