"""Stored records, and search."""
