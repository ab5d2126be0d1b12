version: 1
about: A source whose limit works backwards surges again and again; the battery is kept clear to take it.
site: farm
direct: true
set: [assets.battery.initial_soc=0.4625]
duration_s: 1300
start: {demand_kw: 66}
events:
  - {at_s: 60, fault: reversed, signal: current.limit_pu}
expect:
  - {that: genset.running, above: 0.5}
