"""The process that owns everything slow: history, alarms, saved state, recordings and requests."""
