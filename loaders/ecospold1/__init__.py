"""EcoSpold 1."""
