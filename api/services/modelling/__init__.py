"""Scenarios, product systems, roll-ups, averages, allocation and parameters."""
