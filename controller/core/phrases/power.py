"""Reasons about batteries, buses, feeders and power quality."""

from controller.core.phrases.kinds import Phrases

PHRASES: Phrases = {
    "battery.ready": ("debug", "Charged above its reserve."),
    "battery.full": ("debug", "Full."),
    "battery.overfull": ("debug", "Above full: it gives a little back to regain its headroom."),
    "battery.refilling": ("info", "Down to its reserve at {0:.0%}: it is refilled first."),
    "battery.holding": ("debug", "Holding its reserve."),
    "feeder.on": ("info", "Supplied."),
    "feeder.overload": ("warning", "Shed: the battery is overloaded at {0:.1f} kW."),
    "feeder.low-battery": ("warning", "Shed: the battery is down to {0:.0%}."),
    "feeder.short": ("warning", "Shed: demand is {0:.1f} kW and only {1:.1f} kW can be spared."),
    "feeder.restored": ("info", "Restored: the supply can carry it."),
    "feeder.killed-bus": ("error", "The bus died as soon as it was connected: look for a short circuit."),
    "feeder.disobeys": ("error", "Its contactor does not follow the command."),
    "dump.idle": ("debug", "Idle."),
    "dump.burning": ("debug", "Burning what nothing else can take."),
    "bus.live": ("info", "The bus is live."),
    "bus.dead": ("error", "Blackout: everything is disconnected before a restart."),
    "bus.inverter": ("warning", "Black start: starting the inverter."),
    "bus.no-inverter": ("error", "Black start: the inverter did not start; trying again in {0:.0f} s."),
    "bus.critical": ("warning", "Black start: connecting the critical feeder."),
    "bus.sources": ("warning", "Black start: releasing the sources."),
}
