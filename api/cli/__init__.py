"""The command line, by topic. Commands import their services late, to start quickly."""
