"""Demands, results, analyses and jobs."""
