version: 1
about: A source with no data link is curtailed by raising the frequency.
site: farm
set:
  - "assets.irrigation=null"
  - "assets.battery.initial_soc=0.93"
duration_s: 70
step_s: 0.1
start: {wind_m_s: 9, demand_kw: 20}
expect:
  - {that: grid.frequency_hz, above: 50.5, from_s: 40}
  - {that: giromill.power_kw, above: 3, below: 20, from_s: 40}
  - {that: dump.power_kw, above: -1, from_s: 50}
