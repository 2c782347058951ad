"""Writes ILCD."""
