"""Runs over days and years, and the data they run on."""
