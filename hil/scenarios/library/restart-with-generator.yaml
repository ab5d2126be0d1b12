version: 1
about: A restarted controller adopts a running generator without a bump.
site: pv-wind-diesel
duration_s: 100
step_s: 0.1
start: {demand_kw: 3}
events:
  - {at_s: 80, controller: kill}
  - {at_s: 84, controller: start}
expect:
  - {that: genset.power_kw, above: 2.7, below: 3.3, from_s: 75}
  - {that: genset.starts, below: 2}
