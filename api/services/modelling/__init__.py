"""Scenarios, product systems, roll-ups, allocation and parameters."""
