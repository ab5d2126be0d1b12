version: 1
about: The valve of a long pipe must shut slowly, so the ballast holds the rotor when its load is lost.
site: wind-hydro
set:
  - "assets.penstock.length_m=600"
  - "assets.penstock.diameter_m=0.42"
  - "assets.turbine.valve_stroke_s=24"
  - "assets.turbine.ballast_kw=10"
  - "links.hydro={type: modbus-tcp, host: 127.0.0.1, port: 15040}"
  - "devices.hydro-io={profile: generic-io, link: hydro, unit: 1}"
  - "wiring.turbine.ballast_pu=hydro-io.analog_out_1"
duration_s: 110
step_s: 0.1
start: {demand_kw: 9}
events:
  - {at_s: 60, fault: will-not-connect, asset: turbine}
  - {at_s: 65, clear: will-not-connect, asset: turbine}
expect:
  - {that: turbine.power_kw, above: 8.4, to_s: 59.9}
  - {that: turbine.speed_pu, below: 1.2, from_s: 0}
  - {that: turbine.ballast_pu, above: 0.5, to_s: 63}
  - {that: turbine.connected, above: 0.5}
  - {that: turbine.ballast_pu, below: 0.01}
