"""Reasons about generators."""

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
    "generator.attempt": ("warning", "Starting: attempt {0:.0f} of {1:.0f}."),
}
