"""Reasons about wind, PV and hydrokinetic sources."""

from controller.core.phrases.kinds import Phrases

PHRASES: Phrases = {
    "source.released": ("info", "Producing what the weather allows."),
    "source.failed": ("error", "It gives {0:.1f} kW in weather that should give {1:.1f} kW."),
    "source.overruns": ("error", "It gives more than its limit."),
    "wind.overruns": ("error", "Braked: it gave more than its limit, and overcharged the battery."),
    "wind.storm": ("warning", "Parked: the wind is {0:.0f} m/s."),
    "wind.blind": ("warning", "Parked: it is at full power and the wind speed is unknown."),
    "wind.becalmed": ("warning", "Its anemometer reads calm while the rotor gives power."),
    "wind.standby": ("info", "Braked: nothing would load it."),
    "wind.motoring": ("info", "Motored up to speed."),
    "pv.string": ("warning", "These strings give far less than the others: {0}."),
    "pv.strings-even": ("info", "Its strings give alike again."),
}
