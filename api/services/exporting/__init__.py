"""Exporting a database, or a part of it, to a file."""
