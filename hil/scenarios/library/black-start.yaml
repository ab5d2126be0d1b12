version: 1
about: After an inverter trip the critical feeder comes back first, and the others follow.
site: village
duration_s: 60
step_s: 0.05
start: {wind_m_s: 14, demand_kw: 10}
events:
  - {at_s: 5, fault: trip, asset: battery}
expect:
  - {that: critical.supplied, above: 0.5, from_s: 16}
  - {that: normal.supplied, below: 0.5, from_s: 6, to_s: 22}
  - {that: low.supplied, above: 0.5}
allow: {blackouts: 1, unserved: any}
