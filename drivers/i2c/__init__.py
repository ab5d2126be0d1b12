"""Chips on an I2C bus, and their twins."""
