"""Solves the technosphere: by sweeps where they are sure to converge, and else by sparse LU."""
