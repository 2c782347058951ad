"""Writes EcoSpold 2."""
