version: 1
about: The bus dies with the turbine at full load; it neither overspeeds nor surges.
site: wind-hydro
duration_s: 70
start: {demand_kw: 9}
events:
  - {at_s: 25, fault: trip, asset: battery}
expect:
  - {that: turbine.power_kw, above: 8.4, to_s: 24.9}
  - {that: turbine.valve_pu, below: 0.01, to_s: 30}
  - {that: turbine.connected, above: 0.5}
allow: {blackouts: 1, unserved: any}
