"""Reads openLCA JSON-LD."""
