"""One state machine for each type of asset."""
