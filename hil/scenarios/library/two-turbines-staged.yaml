version: 1
about: The second turbine runs only while the demand is more than the first can give.
site: wind-hydro
set:
  - "assets.turbine.rated_kw=5"
  - "assets.second={type: turbine, penstock: penstock, rated_kw: 4.5, stop_delay_s: 15, min_on_s: 20}"
  - "links.hydro={type: modbus-tcp, host: 127.0.0.1, port: 15040}"
  - "devices.hydro-io={profile: generic-io, link: hydro, unit: 1}"
  - "devices.second-meter={profile: eastron-sdm630, link: hydro, unit: 2}"
  - "wiring.second.power_kw=second-meter.power_kw"
  - "wiring.second.speed_pu={point: hydro-io.analog_in_1, scale: 2}"
  - "wiring.second.valve_pu=hydro-io.analog_in_2"
  - "wiring.second.valve_set_pu=hydro-io.analog_out_1"
  - "wiring.second.connected=hydro-io.input_1"
  - "wiring.second.connect=hydro-io.relay_1"
duration_s: 110
step_s: 0.1
start: {demand_kw: 4}
events:
  - {at_s: 35, demand_kw: 8}
  - {at_s: 80, demand_kw: 4}
expect:
  - {that: second.valve_pu, below: 0.01, from_s: 0, to_s: 35}
  - {that: second.power_kw, above: 2.6, below: 3.4, from_s: 70, to_s: 80}
  - {that: battery.power_kw, above: -0.5, below: 0.5, from_s: 70, to_s: 80}
  - {that: second.connected, below: 0.5}
  - {that: turbine.power_kw, above: 3.7}
  - {that: turbine.starts, below: 1.5}
