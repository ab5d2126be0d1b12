"""Scenarios that are generated: every single fault, and random mixes."""
