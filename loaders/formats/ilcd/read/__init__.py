"""Reads ILCD."""
