"""Reads EcoSpold 2."""
