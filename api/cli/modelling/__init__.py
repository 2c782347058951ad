"""Commands for scenarios, product systems, roll-ups and reports."""
