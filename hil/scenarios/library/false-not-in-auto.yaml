version: 1
about: A false "not in auto" does not stop a hot engine.
site: pv-wind-diesel
direct: true
duration_s: 170
start: {demand_kw: 3}
events:
  - {at_s: 90, fault: stuck-off, signal: genset.in_auto}
expect:
  - {that: genset.running, above: 0.5, from_s: 85, to_s: 145}
  - {that: genset.running, below: 0.5}
allow: {unserved: not-critical}
