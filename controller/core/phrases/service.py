"""Reasons about the service and the condition monitor."""

from controller.core.phrases.kinds import Phrases

PHRASES: Phrases = {
    "loop.overruns": ("warning", "The control loop missed {0:.0f} deadlines in the last minute."),
    "loop.not-realtime": ("warning", "The control loop runs without real-time priority or locked memory."),
    "worker.restarted": ("warning", "The {0} process died or hung, and was started again."),
    "controller.silent": ("error", "The control loop has stopped reporting."),
    "site.rejected": ("warning", "The changed site file was refused, and the old one still runs: {0}"),
    "site.fallback": ("error", "The site file cannot be used, so the last good one runs: {0}"),
    "state.unreadable": ("warning", "Saved trips and counters could not be read: {0}"),
    "disk.full": ("error", "The disk is full: {0}"),
    "disk.read-only": ("error", "The disk cannot be written: {0}"),
    "disk.slow": ("warning", "The disk is slow: {0}"),
    "disk.corrupt": ("error", "The history was damaged, and a new one was begun: {0}"),
    "disk.failing": ("error", "The disk gives errors: {0}"),
    "clock.untrusted": ("warning", "The date and time may be wrong. Control does not depend on them."),
    "vibration.measuring": ("info", "The condition monitor judges it."),
    "vibration.rising": ("warning", "{0} shakes more and more, and may trip in about {1:.0f} running hours."),
    "vibration.high": ("warning", "{0} shakes too much: {1:.1f} mm/s."),
    "vibration.derate": ("warning", "{0} shook at {1:.1f} mm/s, so it is held to {2:.0%} of its rating."),
    "vibration.trip": ("error", "{0} shook at {1:.1f} mm/s, so it was stopped."),
    "efficiency.falling": (
        "warning",
        "Its {0} efficiency may be {1:.0%} down in about {2:.0f} running hours.",
    ),
    "efficiency.low": ("warning", "Its {0} efficiency is {1:.0%} below what it was."),
    "wear.battery": ("warning", "It has used {0:.0%} of its expected life; about {1:.0f} days are left."),
    "condition.unreadable": ("warning", "The saved wear could not be read, and starts afresh for: {0}."),
    "planner.waiting": ("info", "The rules run the plant until the planner has started."),
    "planner.advising": ("info", "Following the planner's advice."),
    "planner.stale": ("warning", "The planner's advice has run out, so the rules run the plant."),
    "planner.invalid": ("warning", "The planner's advice was not used: {0}."),
    "refused.advice": ("info", "Refused: the advice is unsound, or the site does not use the planner."),
}
