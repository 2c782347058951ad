"""Calculates results with a solved model: for one demand, or for every product."""
