"""Reads EcoSpold 1."""
