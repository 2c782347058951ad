"""Calculates what an export holds: cumulative datasets, or matrices."""
