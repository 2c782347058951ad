"""Writes EcoSpold 1."""
