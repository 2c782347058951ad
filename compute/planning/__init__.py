"""Decides how each process is calculated: its formulas, allocation and recycling."""
