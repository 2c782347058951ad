"""Backs the whole graph up to a file, and restores it."""
