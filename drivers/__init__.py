"""Adapters for real equipment."""
