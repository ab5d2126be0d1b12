"""Reasons about water and the machines on it."""

from controller.core.phrases.kinds import Phrases

PHRASES: Phrases = {
    "reservoir.normal": ("debug", "It has water and room."),
    "reservoir.full": ("info", "Full."),
    "reservoir.low": ("info", "At its minimum level."),
    "penstock.still": ("debug", "The water is still."),
    "penstock.in-use": ("debug", "In use by {0}."),
    "valve.shut": ("debug", "Shut."),
    "valve.open": ("debug", "Open."),
    "valve.closing": ("debug", "Closing."),
    "valve.stuck": ("error", "The valve stands at {0:.0%} when told to go to {1:.0%}."),
    "pump.surplus": ("info", "Starting: {0:.1f} kW is spare and the reservoir has room."),
    "pump.pumping": ("info", "Pumping with the surplus."),
    "pump.no-surplus": ("info", "Stopping: the surplus is gone."),
    "pump.yields": ("info", "Stopping: the consumers need its power."),
    "pump.levels": ("info", "Stopping: the upper reservoir is full or the lower one is low."),
    "pump.level-unknown": ("warning", "Stopping: a water level is unknown."),
    "pump.no-effect": ("error", "It draws {0:.1f} kW when set to {1:.1f} kW: dry, blocked or tripped."),
    "turbine.at-speed": ("info", "At grid speed: connecting."),
    "turbine.generating": ("info", "Generating to cover the deficit."),
    "turbine.no-water": ("info", "Stopping: the reservoir is at its minimum."),
    "turbine.no-speed": ("error", "It did not reach grid speed."),
    "turbine.not-connected": ("error", "Its contactor is open when it should be closed."),
    "turbine.overspeed": ("error", "Overspeed: {0:.0%} of grid speed."),
    "hydro.valve-fault": ("error", "Stopping: its valve does not follow."),
    "reversible.standstill": ("info", "Standing still, free to turn either way."),
    "reversible.turning": ("debug", "Turning as a {0}."),
    "reversible.running-down": ("debug", "Coming to rest."),
}
