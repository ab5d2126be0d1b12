version: 1
about: An actuator that is too quick for its pipe is held back, so the pressure stays within its rating.
site: wind-hydro
set:
  - "assets.penstock.length_m=600"
  - "assets.penstock.diameter_m=0.42"
  - "assets.turbine.valve_stroke_s=3"
  - "assets.turbine.ballast_kw=10"
  - "links.hydro={type: modbus-tcp, host: 127.0.0.1, port: 15040}"
  - "devices.hydro-io={profile: generic-io, link: hydro, unit: 1}"
  - "wiring.turbine.ballast_pu=hydro-io.analog_out_1"
duration_s: 90
direct: true
start: {demand_kw: 9}
events:
  - {at_s: 60, fault: will-not-connect, asset: turbine}
  - {at_s: 65, clear: will-not-connect, asset: turbine}
expect:
  - {that: turbine.power_kw, above: 8.4, to_s: 59.9}
