"""The plant behind the twins of its devices."""
