version: 1
about: In the heat the charge voltage is lowered, so the cells do not gas.
site: farm
set:
  - "assets.battery.indoors=false"
  - "assets.battery.initial_soc=0.84"
duration_s: 150
step_s: 0.1
start: {irradiance_w_m2: 900, demand_kw: 20, temperature_c: 55}
expect:
  - {that: battery.power_kw, below: -3, from_s: 60}
  - {that: battery.dc_voltage_v, below: 27.9, from_s: 25}
