"""The true behaviour of each type of asset."""
