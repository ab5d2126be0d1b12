"""Least-cost sizes: a linear program proposes them, and the real controller proves them. See `search`."""
