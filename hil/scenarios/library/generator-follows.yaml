version: 1
about: With the battery at its reserve and no water, the generator follows the load.
site: pv-wind-diesel
duration_s: 100
step_s: 0.1
start: {demand_kw: 3}
expect:
  - {that: genset.power_kw, above: 2.8, below: 3.2}
  - {that: genset.starts, above: 0, below: 2}
