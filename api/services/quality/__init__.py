"""Validation and quality levels of stored records."""
