version: 1
about: A bulk bank is spent before any water is.
site: firm-power
set:
  - "assets.b1.role=bulk"
  - "assets.b1.forms_grid=false"
  - "control.firm_kw=null"
  - "control.storage_order=[battery, reservoir]"
duration_s: 40
step_s: 0.1
start: {demand_kw: 12}
expect:
  - {that: b1.power_kw, above: 11.5, from_s: 8}
  - {that: turbine.starts, below: 1}
