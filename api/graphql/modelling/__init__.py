"""Product systems, roll-ups, scenarios and averages."""
