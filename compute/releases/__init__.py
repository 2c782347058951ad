"""Compares two releases of a database."""
