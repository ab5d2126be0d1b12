# PV, wind and a generator on the Aeolian Islands, after Cosenza, Pannocchia and Vaccari.
# Values marked "assumed" are not in the paper; every key is described in docs/site-file.md.
version: 1
name: PV, wind and diesel on the Aeolian Islands
location: {latitude: 38.56, longitude: 14.87, altitude_m: 20, timezone: Europe/Rome}   # assumed: Salina
grid: {voltage_v: 230, frequency_hz: 50}

control:
  period_ms: 20
  strategy: load-following

assets:
  pv:
    type: pv
    peak_kw: 10
    rated_at_w_m2: 800
    losses: 0.1
    temperature_coefficient_per_c: 0     # the paper has none
    tilt_deg: 30                         # assumed
  wind:
    type: wind
    rated_kw: 3.5
    swept_area_m2: 12.6                  # assumed: a 4 m rotor, at its rating from 11 m/s
    cut_in_m_s: 3
    cut_out_m_s: 16
    hub_height_m: 12                     # assumed
  battery:                               # all assumed: it forms the grid and bridges the generator's start
    type: battery
    role: bridging
    chemistry: lithium
    capacity_kwh: 4
    inverter_kw: 8
    max_charge_kw: 4
    initial_soc: 0.95
  genset:
    type: generator
    rated_kw: 15
    min_kw: 1.5
    idle_l_h_per_kw: 0.08                # assumed
    fuel_l_per_kwh: 0.25                 # assumed
  essential: {type: feeder, priority: 1, share: 0.5}   # assumed split
  homes: {type: feeder, priority: 2, share: 0.5}

simulation:
  climate: {mean_wind_m_s: 5, clearness: 0.78, mean_temperature_c: 18}   # assumed
  demand:
    mean_kw: 2.7
    # 1.8 to 2 kW at night and up to 4 kW by day; the hours between are assumed.
    daily_shape: [1.9, 1.8, 1.8, 1.8, 1.8, 1.9, 2.0, 2.5, 3.0, 3.3, 3.6, 3.9,
                  4.0, 3.7, 3.4, 3.2, 3.2, 3.3, 3.3, 3.0, 2.5, 2.0, 2.0, 1.9]
