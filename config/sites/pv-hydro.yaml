# PV and one reversible machine for a public building near Quito, after Armenta-Déu and Sandoval (2024).
# Values marked "assumed" are not in the paper; every key is described in docs/site-file.md.
version: 1
name: PV and hydro near Quito
location: {latitude: 0.05, longitude: -78.78, altitude_m: 1300, timezone: America/Guayaquil}   # assumed
grid: {voltage_v: 115, frequency_hz: 60}

control:
  period_ms: 20
  storage_order: [reservoir, battery]    # the battery only bridges

assets:
  pv:
    type: pv
    peak_kw: 3.8                         # ten panels of 380 W
    tilt_deg: 25
    azimuth_deg: 15
    losses: 0.1                          # the inverter's 5 %, and 5 % assumed
    inverter_kw: 3.6                     # assumed: the paper's 800 W does not fit the array
  battery:                               # all assumed: the paper has nothing to bridge a reversal
    type: battery
    role: bridging
    chemistry: lithium
    capacity_kwh: 1.2
    inverter_kw: 3
    max_charge_kw: 1.2
    max_discharge_kw: 2.4
    initial_soc: 0.95
  tank: {type: reservoir, volume_m3: 314.2, height_m: 4, initial_fill: 0.5}   # 10 m wide
  penstock:                              # with no "lower", the pump draws from the river
    type: penstock
    upper: tank
    head_m: 8                            # assumed: 10 m half full; the paper's 0.65 m would store 0.45 kWh
    length_m: 20                         # assumed
    diameter_m: 0.2                      # assumed
  machine:
    type: reversible
    penstock: penstock
    turbine: {rated_kw: 1.8, efficiency: 0.9}   # assumed rating
    pump: {rated_kw: 2.2, efficiency: 0.8}      # assumed
  essential: {type: feeder, priority: 1, share: 0.3}   # assumed split
  offices: {type: feeder, priority: 2, share: 0.7}
  dump: {type: dump, rated_kw: 1}        # assumed: takes the turbine's output while its valve shuts

simulation:
  climate: {mean_wind_m_s: 2, clearness: 0.65, mean_temperature_c: 19}   # assumed
  demand:
    mean_kw: 0.536                       # 12.86 kWh a day
    # Assumed: most of it from 8:00 to 17:00.
    daily_shape: [1, 1, 1, 1, 1, 1, 1, 2, 8, 9, 9, 9, 7, 8, 9, 9, 8, 3, 2, 2, 1, 1, 1, 1]
