# A village at Sand Point, Alaska: PV, wind, pumped hydro, a bulk battery and a generator.
# Values marked "assumed" are ours to choose; every key is described in docs/site-file.md.
version: 1
name: Village
location: {latitude: 55.317, longitude: -160.517, altitude_m: 7, timezone: America/Anchorage}
grid: {voltage_v: 230, frequency_hz: 50}

control:
  period_ms: 20
  strategy: cycle-charging               # or load-following
  cycle_charge_soc: 0.6                  # a running generator charges the battery to here
  storage_order: [battery, reservoir]    # the battery loses less, so it comes first

assets:
  pv:
    type: pv
    peak_kw: 40
    tilt_deg: 40                         # with no azimuth_deg it faces the equator
    losses: 0.14
  wind1: &wind
    type: wind
    rated_kw: 10
    swept_area_m2: 75.4
    efficiency: 0.35
    cut_in_m_s: 1.85
    cut_out_m_s: 30
    hub_height_m: 18
  wind2: *wind
  battery:
    type: battery
    role: bulk
    chemistry: lithium
    capacity_kwh: 60
    inverter_kw: 30
    min_soc: 0.2
    initial_soc: 0.6
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
  upper:
    type: reservoir
    volume_m3: 900
    height_m: 3                          # assumed
    min_fill: 0.01
    full_fill: 0.99
    initial_fill: 0.5
  penstock:                              # with no "lower", the pump draws from a lake
    type: penstock
    upper: upper
    head_m: 38.5                         # 40 m with the reservoir half full
    length_m: 200                        # assumed
    diameter_m: 0.225                    # assumed: loses 2.2 % at full output
  turbine: {type: turbine, penstock: penstock, rated_kw: 12, efficiency: 0.8}
  pump: {type: pump, penstock: penstock, rated_kw: 15, efficiency: 0.75}
  genset:
    type: generator
    rated_kw: 25
    min_kw: 7.5
    idle_l_h_per_kw: 0.08
    fuel_l_per_kwh: 0.25
    start_cost_l: 0.5
  critical: {type: feeder, priority: 1, share: 0.2}
  normal: {type: feeder, priority: 2, share: 0.6}
  low: {type: feeder, priority: 3, share: 0.2}
  dump: {type: dump, rated_kw: 15}       # assumed size

simulation:
  weather: sand-point                    # the real typical year, installed with pvlib
  demand: {mean_kw: 10}
