"""EcoSpold 2."""
