version: 1
about: The valve sticks open, so the head gate shuts before the pipe draws air.
site: wind-hydro
direct: true
set:
  - "assets.upper.initial_fill=0.08"
  - "assets.penstock.head_gate=true"
  - "links.hydro={type: modbus-tcp, host: 127.0.0.1, port: 15040}"
  - "devices.hydro-io={profile: generic-io, link: hydro, unit: 1}"
  - "wiring.penstock.gate_set_pu=hydro-io.analog_out_1"
  - "wiring.penstock.gate_pu=hydro-io.analog_in_1"
duration_s: 800
start: {demand_kw: 5}
events:
  - {at_s: 40, fault: stuck-valve, asset: turbine}
expect:
  - {that: penstock.gate_pu, below: 0.01}
allow: {unserved: any}
