"""The water's accounts."""

from hil.plant.models.intake import Intake
from hil.plant.models.lift_pump import LiftPump
from hil.plant.models.pump import Pump
from hil.plant.plant import Plant


def water_error_m3(plant: Plant) -> float:
    """Each reservoir's change against what the machines on its pipes say that they moved."""
    error_m3 = 0.0
    moved = [(pump.penstock, pump.water_m3) for pump in plant.playing(Pump)]
    moved += [(turbine.penstock, -turbine.water_m3) for turbine in plant.turbines]
    fed = [(each.tank, each.water_m3) for each in plant.playing(Intake)]
    fed += [(each.tank, each.water_m3) for each in plant.playing(LiftPump)]
    for tank in plant.reservoirs:
        expected_m3 = tank.initial_m3 + tank.inflow_m3 - tank.spilled_m3 - tank.leaked_m3
        expected_m3 += sum(water_m3 for filled, water_m3 in fed if filled is tank)
        for penstock, uphill_m3 in moved:
            expected_m3 += uphill_m3 * ((penstock.upper is tank) - (penstock.lower is tank))
        error_m3 += abs(tank.volume_m3 - expected_m3)
    return error_m3
