# Wind and pumped hydro near Cusco, after Armenta-Déu and Trujillo (2025).
# Values marked "assumed" are not in the paper; every key is described in docs/site-file.md.
version: 1
name: Wind and hydro near Cusco
location: {latitude: -13.53, longitude: -71.97, altitude_m: 3400, timezone: America/Lima}
grid: {voltage_v: 220, frequency_hz: 60}   # assumed: as in Peru

control:
  period_ms: 20
  storage_order: [reservoir, battery]    # the battery only bridges

assets:
  wind:
    type: wind
    rated_kw: 10
    swept_area_m2: 75.4
    efficiency: 0.35                     # assumed
    cut_in_m_s: 1.85
    cut_out_m_s: 30
    hub_height_m: 18                     # assumed
  battery:
    type: battery
    role: bridging
    chemistry: lead-acid
    capacity_kwh: 2.743                  # 22.86 Ah at 120 V
    inverter_kw: 15                      # assumed
    max_discharge_kw: 13.17
    max_charge_kw: 0.82                  # assumed: 0.3 C; lead-acid cannot take the paper's 3.5 C
    min_soc: 0.3                         # assumed
    initial_soc: 0.95
    charge_efficiency: 0.85              # assumed
    discharge_efficiency: 0.9            # assumed
  upper: {type: reservoir, volume_m3: 403.2, height_m: 3.6, initial_fill: 0.5}
  lower: {type: reservoir, volume_m3: 403.2, height_m: 3.6, initial_fill: 0.55}
  penstock:
    type: penstock
    upper: upper
    lower: lower
    head_m: 12
    length_m: 15
    diameter_m: 0.2
    friction_factor: 0.02
  turbine:
    type: turbine
    penstock: penstock
    rated_kw: 9.68
    efficiency: 0.8
    run_up_s: 15
    valve_stroke_s: 4                    # assumed
  pump:
    type: pump
    penstock: penstock
    rated_kw: 10                         # assumed: the paper's flow needs 17.8 kW, more than the wind gives
    efficiency: 0.8                      # assumed
    min_load_pu: 0.2                     # assumed
  essential: {type: feeder, priority: 1, share: 0.3}   # assumed split
  homes: {type: feeder, priority: 2, share: 0.7}
  dump: {type: dump, rated_kw: 10}       # assumed: takes the turbine's output while its valve shuts

simulation:
  climate: {mean_wind_m_s: 5.5, clearness: 0.7, mean_temperature_c: 11}   # assumed
  demand:
    mean_kw: 2.176                       # six homes (assumed) of 8.702 kWh a day
    # Assumed from the paper's description: little at night, a peak near 9.7 kW at 7:00, a long evening.
    daily_shape: [0.3, 0.3, 0.3, 0.3, 0.3, 0.5, 3.5, 9.68, 3.6, 2.2, 1.6, 0.4,
                  3.2, 1.6, 1.0, 0.4, 0.4, 1.2, 3.8, 5.2, 4.8, 3.8, 2.6, 1.2]
