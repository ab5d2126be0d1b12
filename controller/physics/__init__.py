"""Pure functions, shared by the core, the checks and the plant model."""
