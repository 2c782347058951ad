"""Records as people enter them: in part, in any unit, and with formulas."""
