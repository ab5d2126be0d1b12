"""Scenarios: faults and weather played against the real drivers, judged by the plant's true state."""
