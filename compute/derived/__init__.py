"""Makes roll-ups and averages follow their members as they are now."""
