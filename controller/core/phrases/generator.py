"""Reasons about generators, guards and deferrable loads."""

from controller.core.phrases.kinds import Phrases

PHRASES: Phrases = {
    "generator.warming": ("info", "Running: warming up before it takes load."),
    "generator.connecting": ("info", "Connecting."),
    "generator.on-load": ("info", "On load."),
    "generator.cooling": ("info", "Cooling down."),
    "generator.no-start": ("warning", "The engine did not start."),
    "generator.not-in-auto": ("error", "Its panel is not in auto, so it cannot be started."),
    "generator.in-auto": ("info", "Its panel is back in auto."),
    "generator.stalled": ("error", "The engine stopped by itself."),
    "generator.overruns": ("error", "Disconnected: it gave {0:.1f} kW when asked for {1:.1f} kW."),
    "generator.attempt": ("warning", "Starting: attempt {0:.0f} of {1:.0f}."),
    "generator.fuelled": ("info", "It has enough fuel."),
    "generator.low-fuel": ("warning", "Fuel is low: the tank fell to {0:.0%}."),
    "generator.no-fuel": ("error", "Out of fuel at {0:.0%} of its tank. It stays off until it is refilled."),
    "generator.quiet": ("info", "Quiet hours: it starts only if the battery's reserve is at risk."),
    "generator.exercise": ("info", "Starting for an exercise run."),
    "generator.exercised": ("info", "It passed its exercise run."),
    "generator.exercise-failed": ("error", "It failed its exercise run, so it cannot be relied on."),
    "generator.exercise-missed": ("warning", "Its exercise run is more than {0:.0f} days overdue."),
    "generator.service-due": ("warning", "A service is due: it has run {0:g} hours since the last."),
    "generator.serviced": ("info", "Serviced: the next is due in {0:g} running hours."),
    "refused.guard-unseen": ("info", "Refused: {0} cannot be read, so it may still be active."),
    "deferrable.surplus": ("info", "Running on surplus: {0:.1f} kWh is still needed today."),
    "deferrable.urgent": ("info", "Running because time is short: {0:.1f} kWh is still needed today."),
    "deferrable.done": ("info", "Stopping: it has had the day's energy."),
    "deferrable.no-surplus": ("info", "Stopping: the surplus has gone."),
    "deferrable.yields": ("info", "Stopping: the feeders and the battery come first."),
    "deferrable.no-effect": ("error", "It was switched on and draws no power."),
    "deferrable.short": ("warning", "It got only {0:.1f} of the {1:.1f} kWh that it needed for the day."),
}
