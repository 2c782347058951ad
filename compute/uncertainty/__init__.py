"""Monte Carlo and sensitivity analysis."""
