"""Relays, contacts and pulses on the pins of the Pi, and their twins."""
