"""Watches the machines and batteries wear. No I/O, and time is passed in."""
