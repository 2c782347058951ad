"""Databases as a whole: creating and deleting them, and the demo."""
