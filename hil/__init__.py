"""Everything that stands in for the plant."""
