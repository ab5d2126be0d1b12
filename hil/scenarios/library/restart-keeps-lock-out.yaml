version: 1
about: A lock-out and a shed feeder are still there after a restart.
site: pv-wind-diesel
set:
  - "assets.genset.max_attempts=1"
duration_s: 110
step_s: 0.1
start: {demand_kw: 3}
events:
  - {at_s: 0, fault: will-not-start, asset: genset}
  - {at_s: 75, controller: kill}
  - {at_s: 78, controller: start}
expect:
  - {that: homes.closed, below: 0.5, from_s: 74}
  - {that: genset.run, below: 0.5, from_s: 45}
allow: {unserved: not-critical}
