version: 1
about: Frequency and voltage return to nominal while the battery carries the load.
site: firm-power
duration_s: 14
step_s: 0.1
start: {demand_kw: 19}
expect:
  - {that: b2.power_kw, above: 18, from_s: 3}
  - {that: grid.frequency_hz, above: 49.95, below: 50.05, from_s: 5}
  - {that: grid.voltage_v, above: 227.7, below: 232.3, from_s: 5}
