"""Writes openLCA JSON-LD."""
