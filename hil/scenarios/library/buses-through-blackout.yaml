version: 1
about: The small buses ride through a blackout, and the AC one rejoins only in step.
site: farm
duration_s: 70
step_s: 0.05
start: {demand_kw: 50}
events:
  - {at_s: 10, fault: trip, asset: battery}
expect:
  - {that: house.supplied, above: 0.5, from_s: 0}
  - {that: transformer.closed, below: 0.5, from_s: 12, to_s: 20}
  - {that: transformer.closed, above: 0.5}
allow: {blackouts: 1, unserved: not-critical}
